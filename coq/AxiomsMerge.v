(** * The axioms of the three merges, with and without data *)

From Pipa Require Import Congruence Concurrency.
From Pipa Require Export AxiomsBasic.

Section Merge.
Context {signature : Signature}.

Theorem CM1E' x y : resolved x -> resolved y -> x ∥ y == x ⌊ y ⊞ (y ⌊ x ⊞ (x ∣ y ⊞ Term x · Term y)).
Proof.
  intros [h ->]%resolved_head [k ->]%resolved_head. compare_heads.
  compare_moves_with ltac:(apply equivalent_bisimilar, SC1).
Qed.

Theorem CM2E x : eps ⌊ x == delta.
Proof. same_moves. Qed.

Theorem CM3 (alpha : action) x y : resolved y -> alpha · x ⌊ y == alpha · (x ∥ y).
Proof. intros [k ->]%resolved_head. compare_heads. compare_moves_with after_prefix. Qed.

Theorem CM4 x y z : resolved z -> (x ⊞ y) ⌊ z == x ⌊ z ⊞ y ⌊ z.
Proof. intros [k ->]%resolved_head. same_moves. Qed.

Theorem CM5E x : eps ∣ x == delta.
Proof. same_moves. Qed.

Theorem CM6E x : x ∣ eps == delta.
Proof. same_moves. Qed.

Theorem CM8 x y z : resolved z -> (x ⊞ y) ∣ z == x ∣ z ⊞ y ∣ z.
Proof. intros [k ->]%resolved_head. same_moves. Qed.

Theorem CM9 x y z : resolved x -> x ∣ (y ⊞ z) == x ∣ y ⊞ x ∣ z.
Proof. intros [k ->]%resolved_head. same_moves. Qed.

Theorem CM10 x : delta ∣ x == delta.
Proof. same_moves. Qed.

Theorem CM11 x : x ∣ delta == delta.
Proof. same_moves. Qed.

(** ** Communication of two prefixes *)

(** Under [sigma], [alpha] and [beta] can do [l] together. *)
Definition together (alpha beta : action) sigma l :=
  exists a b, label_of sigma alpha = Some a /\ label_of sigma beta = Some b /\ communicate a b l.

(** Each axiom below only has to say what its two actions do together. *)
Lemma comm_prefixes (alpha beta result : action) (phi : condition) x y :
  (forall sigma l, together alpha beta sigma l <-> phi sigma /\ label_of sigma result = Some l) ->
  alpha · x ∣ beta · y == (phi :-> result) · (x ∥ y).
Proof.
  intros joint. compare_heads. compare_moves.
  - destruct (proj1 (joint sigma l)); [unfold together; eauto|]. find_move after_prefix.
  - destruct (proj2 (joint sigma l)) as (a & b & ? & ? & ?); [auto|]. find_move after_prefix.
Qed.

Lemma comm_apart (alpha beta : action) x y :
  (forall sigma l, ~ together alpha beta sigma l) -> alpha · x ∣ beta · y == delta.
Proof. intros apart. same_moves. destruct (apart sigma l). unfold together. eauto. Qed.

Ltac by_labels :=
  unfold together in *; cbn [label_of no_data] in *; by_cases;
  match goal with H : communicate _ _ _ |- _ => inversion H; subst end.

Lemma together_constants alpha beta sigma l : constant alpha -> constant beta ->
  together alpha beta sigma l <-> label_of sigma (action_gamma alpha beta) = Some l.
Proof.
  intros first second. split.
  - intros joint. destruct alpha, beta; try contradiction; by_labels. cbn. now replace (gamma _ _) with (Some c).
  - destruct alpha as [| |a| |], beta as [| |b| |]; try discriminate. cbn.
    destruct (gamma a b) eqn:result; intros [= <-]. exists (Plain a), (Plain b). auto using plain.
Qed.

Theorem CM7 (a : action) x (b : action) y : constant a -> constant b -> a · x ∣ b · y == action_gamma a b · (x ∥ y).
Proof.
  intros first second. rewrite comm_prefixes with (phi := fun _ => True) (result := action_gamma a b).
  - same_moves.
  - intros. rewrite together_constants; tauto.
Qed.

Theorem CM12 (a b : action) : constant a -> constant b -> a ∣ b == action_gamma a b.
Proof.
  intros first second. assert (done : eps ∥ eps == eps) by same_moves.
  rewrite <- (A8 a), <- (A8 b), CM7, done by assumption. apply A8.
Qed.

Theorem CM7Da a e x b e' y c : gamma a b = Some c ->
  Data a e · x ∣ Data b e' · y == ((fun s => e s = e' s) :-> Data c e) · (x ∥ y).
Proof.
  intros result. apply comm_prefixes. intros sigma l. split.
  - intros joint. by_labels. split; congruence.
  - intros [same [= <-]]. exists (Carrying a (e sigma)), (Carrying b (e sigma)).
    cbn. rewrite <- same. auto using carrying.
Qed.

Theorem CM7Db a e x b e' y : gamma a b = None -> Data a e · x ∣ Data b e' · y == delta.
Proof. intros none. apply comm_apart. intros sigma l joint. by_labels. congruence. Qed.

Theorem CM7Dc a e x (alpha : action) y : no_data alpha -> Data a e · x ∣ alpha · y == delta.
Proof. intros none. apply comm_apart. intros sigma l joint. now destruct alpha; by_labels. Qed.

Theorem CM7Dd (alpha : action) x a e y : no_data alpha -> alpha · x ∣ Data a e · y == delta.
Proof. intros none. apply comm_apart. intros sigma l joint. now destruct alpha; by_labels. Qed.

Theorem CM7De v e x (alpha : action) y : Assign v e · x ∣ alpha · y == delta.
Proof. apply comm_apart. intros sigma l joint. by_labels. Qed.

Theorem CM7Df (alpha : action) x v e y : alpha · x ∣ Assign v e · y == delta.
Proof. apply comm_apart. intros sigma l joint. by_labels. Qed.

End Merge.
