(** * The axioms of probabilistic choice

    The two sides of each have the very same distribution, so these are facts of arithmetic. *)

From Pipa Require Export AxiomsTactics.

Section Toss.
Context {signature : Signature}.

Lemma mean_weighted x p y f : probability p -> mean (x ⊕[p] y) f = p * mean x f + (1 - p) * mean y f.
Proof. intros range. now rewrite mean_toss, clamp_id. Qed.

Theorem pA1 x p y : probability p -> x ⊕[p] y == y ⊕[1 - p] x.
Proof.
  intros range f _. rewrite !mean_weighted; [ring | | assumption]. destruct range. split; qlra.
Qed.

(** The inner weight on the right of pA2. Where [p * q] is 1 it is 0, since [/ 0] is 0, as in the paper's meadow. *)
Lemma inner_weight p q (r := (1 - p) * q / (1 - p * q)) :
  probability p -> probability q -> probability r /\ (1 - p * q) * r = (1 - p) * q.
Proof.
  unfold probability. intros first second. destruct (Qc_eq_dec (1 - p * q) 0) as [zero|nonzero].
  - assert (r = 0) as -> by (unfold r; rewrite zero; apply Qcmult_0_r). repeat split; qnra.
  - assert (product : (1 - p * q) * r = (1 - p) * q) by now apply Qcmult_div_r.
    clearbody r. assert (0 <= 1 - p * q) by (clear product; qnra).
    assert (0 < 1 - p * q) by (clear product; qlra). repeat split; [qnra | qnra | assumption].
Qed.

Theorem pA2 x p y q z : probability p -> probability q ->
  (x ⊕[p] y) ⊕[q] z == x ⊕[p * q] (y ⊕[(1 - p) * q / (1 - p * q)] z).
Proof.
  intros first second f _. destruct (inner_weight p q first second) as [inner product].
  assert (probability (p * q)) by (clear inner product; destruct first, second; split; qnra).
  rewrite !mean_weighted by assumption. set (r := _ / _) in *.
  transitivity (p * q * mean x f + (1 - p * q) * r * (mean y f - mean z f) + (1 - p * q) * mean z f);
    [rewrite product|]; ring.
Qed.

Theorem pA3 x p : probability p -> x ⊕[p] x == x.
Proof. intros _ f _. rewrite mean_toss. ring. Qed.

Theorem pA6 x y : x ⊕[1] y == x.
Proof. intros f _. rewrite mean_weighted by easy. ring. Qed.

(** ** Each operator distributes over a toss, since the mean is linear *)

Ltac by_linearity := intros _ f _; unfold_means; solve [reflexivity | apply mean_linear].

Theorem pA4 x p y z : probability p -> (x ⊕[p] y) · z == x · z ⊕[p] y · z.
Proof. by_linearity. Qed.

Theorem pA5 x p y z : probability p -> (x ⊕[p] y) ⊞ z == (x ⊞ z) ⊕[p] (y ⊞ z).
Proof. by_linearity. Qed.

Theorem pCM1 x p y z : probability p -> (x ⊕[p] y) ∥ z == (x ∥ z) ⊕[p] (y ∥ z).
Proof. by_linearity. Qed.

Theorem pCM2 x y p z : probability p -> x ∥ (y ⊕[p] z) == (x ∥ y) ⊕[p] (x ∥ z).
Proof. by_linearity. Qed.

Theorem pCM3 x p y z : probability p -> (x ⊕[p] y) ⌊ z == (x ⌊ z) ⊕[p] (y ⌊ z).
Proof. by_linearity. Qed.

Theorem pCM4 x y p z : probability p -> x ⌊ (y ⊕[p] z) == (x ⌊ y) ⊕[p] (x ⌊ z).
Proof. by_linearity. Qed.

Theorem pCM5 x p y z : probability p -> (x ⊕[p] y) ∣ z == (x ∣ z) ⊕[p] (y ∣ z).
Proof. by_linearity. Qed.

Theorem pCM6 x y p z : probability p -> x ∣ (y ⊕[p] z) == (x ∣ y) ⊕[p] (x ∣ z).
Proof. by_linearity. Qed.

Theorem pTE x p y : probability p -> Term (x ⊕[p] y) == Term x ⊕[p] Term y.
Proof. by_linearity. Qed.

Theorem pD H x p y : probability p -> Encap H (x ⊕[p] y) == Encap H x ⊕[p] Encap H y.
Proof. by_linearity. Qed.

Theorem pT I x p y : probability p -> Hide I (x ⊕[p] y) == Hide I x ⊕[p] Hide I y.
Proof. by_linearity. Qed.

Theorem pGC phi x p y : probability p -> phi :-> (x ⊕[p] y) == (phi :-> x) ⊕[p] (phi :-> y).
Proof. by_linearity. Qed.

Theorem pV sigma x p y : probability p -> Eval sigma (x ⊕[p] y) == Eval sigma x ⊕[p] Eval sigma y.
Proof. by_linearity. Qed.

End Toss.
