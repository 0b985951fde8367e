(** * Means and outcomes of resolutions

    Later files reason with [mean] and [outcome] alone, and never with the lists behind them. *)

From Coq Require Export Classical FunctionalExtensionality PropExtensionality Setoid Morphisms.
From Coq Require Import Bool ClassicalDescription.
From Pipa Require Export Notation Rationals.

Lemma decide_spec P : reflect P (decide P).
Proof. unfold decide. destruct (excluded_middle_informative P); now constructor. Qed.

Lemma decide_true (P : Prop) : P -> decide P = true.
Proof. now destruct (decide_spec P). Qed.

Lemma decide_false (P : Prop) : ~ P -> decide P = false.
Proof. now destruct (decide_spec P). Qed.

Lemma decide_iff P Q : (P <-> Q) -> decide P = decide Q.
Proof. destruct (decide_spec P), (decide_spec Q); tauto. Qed.

Definition indicator (P : Prop) : Qc := if decide P then 1 else 0.

(** The probability that a toss with the weight [p] takes its first operand. *)
Definition clamp (p : Qc) : Qc := if decide (1 <= p) then 1 else if decide (p <= 0) then 0 else p.

Lemma clamp_id p : probability p -> clamp p = p.
Proof. unfold probability, clamp. intros []. destruct (decide_spec (1 <= p)), (decide_spec (p <= 0)); qlra. Qed.

Section Distributions.
Context {signature : Signature}.
Implicit Types (d e : distribution) (f g : process -> Qc) (x y h k : process).

(** ** Lists *)

Lemma expectation_cons p h d f : expectation ((p, h) :: d) f = p * f h + expectation d f.
Proof. reflexivity. Qed.

Lemma expectation_nil f : expectation [] f = 0.
Proof. reflexivity. Qed.

Local Ltac by_list d :=
  unfold expectation, scaled; induction d as [|[? ?] ? rest]; cbn [fold_right map app fst snd] in *; [|rewrite rest]; ring.

Lemma expectation_surely h f : expectation (surely h) f = f h.
Proof. unfold surely. rewrite expectation_cons, expectation_nil. ring. Qed.

Lemma expectation_app d e f : expectation (d ++ e) f = expectation d f + expectation e f.
Proof. by_list d. Qed.

Lemma expectation_scaled p d f : expectation (scaled p d) f = p * expectation d f.
Proof. by_list d. Qed.

Lemma expectation_bind d (next : process -> distribution) f :
  expectation (bind d next) f = expectation d (fun h => expectation (next h) f).
Proof.
  induction d as [|[p h] d IH]; [reflexivity|].
  change (bind ((p, h) :: d) next) with (scaled p (next h) ++ bind d next).
  now rewrite expectation_app, expectation_scaled, IH.
Qed.

Lemma expectation_ext d f g : (forall h, In h (map snd d) -> f h = g h) -> expectation d f = expectation d g.
Proof.
  induction d as [|[p h] d IH]; intros same; [reflexivity|].
  rewrite !expectation_cons, IH, (same h); cbn [map In snd] in *; auto.
Qed.

Lemma expectation_each (wrap : process -> process) d f : expectation (each wrap d) f = expectation d (fun h => f (wrap h)).
Proof. unfold each. rewrite expectation_bind. apply expectation_ext. intros. apply expectation_surely. Qed.

Lemma expectation_each_pair join d e f :
  expectation (each_pair join d e) f = expectation d (fun h => expectation e (fun k => f (join h k))).
Proof. unfold each_pair. rewrite expectation_bind. apply expectation_ext. intros. apply expectation_each. Qed.

Lemma expectation_linear d a b f g :
  expectation d (fun h => a * f h + b * g h) = a * expectation d f + b * expectation d g.
Proof. by_list d. Qed.

Lemma expectation_swap d e (f : process -> process -> Qc) :
  expectation d (fun h => expectation e (f h)) = expectation e (fun k => expectation d (fun h => f h k)).
Proof.
  induction d as [|[p h] d IH].
  - symmetry. by_list e.
  - rewrite expectation_cons, IH, <- (Qcmult_1_l (expectation e (fun k => expectation d _))), <- expectation_linear.
    apply expectation_ext. intros. rewrite expectation_cons. ring.
Qed.

Lemma heads_scaled p d : map snd (scaled p d) = map snd d.
Proof. unfold scaled. now rewrite map_map. Qed.

Lemma heads_bind d next : map snd (bind d next) = flat_map (fun h => map snd (next h)) (map snd d).
Proof.
  induction d as [|[p h] d IH]; [reflexivity|].
  change (bind ((p, h) :: d) next) with (scaled p (next h) ++ bind d next). now rewrite map_app, heads_scaled, IH.
Qed.

Lemma in_bind d next k : In k (map snd (bind d next)) <-> exists h, In h (map snd d) /\ In k (map snd (next h)).
Proof. rewrite heads_bind. apply in_flat_map. Qed.

Lemma in_surely h k : In k (map snd (surely h)) <-> k = h.
Proof. cbn [surely map snd In]. intuition congruence. Qed.

Lemma in_each wrap d k : In k (map snd (each wrap d)) <-> exists h, In h (map snd d) /\ k = wrap h.
Proof. unfold each. rewrite in_bind. now setoid_rewrite in_surely. Qed.

Lemma in_each_pair join d e n :
  In n (map snd (each_pair join d e)) <-> exists h k, In h (map snd d) /\ In k (map snd e) /\ n = join h k.
Proof. unfold each_pair. rewrite in_bind. setoid_rewrite in_each. firstorder. Qed.

(** ** The mean of each operator *)

(** The head of [x · y], if [x] has become [h], which can terminate, and [y] has become [k]. *)
Definition going_on h y k : process := h · y ⊞ ends h :-> k.

(** The one head of a sum. *)
Definition sum_head D (x : D -> process) := Sum D (fun d : D => fold_right Alt delta (map snd (resolve (x d)))).

Lemma mean_eps f : mean eps f = f eps. Proof. apply expectation_surely. Qed.
Lemma mean_do alpha f : mean (Do alpha) f = f (Do alpha). Proof. apply expectation_surely. Qed.
Lemma mean_var X f : mean (Var X) f = f (Var X). Proof. apply expectation_surely. Qed.
Lemma mean_resolved h f : mean (Resolved h) f = f h. Proof. apply expectation_surely. Qed.
Lemma mean_sum D (x : D -> process) f : mean (Sum D x) f = f (sum_head D x). Proof. apply expectation_surely. Qed.
Lemma mean_term x f : mean (Term x) f = mean x (fun h => f (Term h)). Proof. apply expectation_each. Qed.
Lemma mean_encap H x f : mean (Encap H x) f = mean x (fun h => f (Encap H h)). Proof. apply expectation_each. Qed.
Lemma mean_hide H x f : mean (Hide H x) f = mean x (fun h => f (Hide H h)). Proof. apply expectation_each. Qed.
Lemma mean_guard phi x f : mean (phi :-> x) f = mean x (fun h => f (phi :-> h)). Proof. apply expectation_each. Qed.
Lemma mean_eval rho x f : mean (Eval rho x) f = mean x (fun h => f (Eval rho h)). Proof. apply expectation_each. Qed.

Lemma mean_rec X E f : mean (Rec X E) f = mean (E X) (fun h => f (fill (fun Y => Rec Y E) h)).
Proof. apply expectation_each. Qed.

Lemma mean_alt x y f : mean (x ⊞ y) f = mean x (fun h => mean y (fun k => f (h ⊞ k))).
Proof. apply expectation_each_pair. Qed.

Lemma mean_merge x y f : mean (x ∥ y) f = mean x (fun h => mean y (fun k => f (h ∥ k))).
Proof. apply expectation_each_pair. Qed.

Lemma mean_left_merge x y f : mean (x ⌊ y) f = mean x (fun h => mean y (fun k => f (h ⌊ k))).
Proof. apply expectation_each_pair. Qed.

Lemma mean_comm_merge x y f : mean (x ∣ y) f = mean x (fun h => mean y (fun k => f (h ∣ k))).
Proof. apply expectation_each_pair. Qed.

Lemma mean_toss x p y f : mean (x ⊕[p] y) f = clamp p * mean x f + (1 - clamp p) * mean y f.
Proof.
  unfold mean, clamp. cbn [resolve]. destruct (decide (1 <= p)), (decide (p <= 0)); try ring.
  now rewrite expectation_app, !expectation_scaled.
Qed.

Lemma mean_seq x y f : mean (x · y) f =
  mean x (fun h => if decide (exists sigma, ends h sigma) then mean y (fun k => f (going_on h y k)) else f (h · y)).
Proof.
  unfold mean. cbn [resolve]. rewrite expectation_bind. apply expectation_ext. intros h _.
  destruct (decide _); [apply expectation_each | apply expectation_surely].
Qed.

(** ** Laws of the mean *)

Lemma mean_ext x f g : (forall h, outcome x h -> f h = g h) -> mean x f = mean x g.
Proof. apply expectation_ext. Qed.

#[global] Instance mean_proper x : Proper (pointwise_relation _ eq ==> eq) (mean x).
Proof. intros f g same. apply mean_ext. auto. Qed.

Lemma mean_linear x a b f g : mean x (fun h => a * f h + b * g h) = a * mean x f + b * mean x g.
Proof. apply expectation_linear. Qed.

Lemma mean_swap x y (f : process -> process -> Qc) :
  mean x (fun h => mean y (fun k => f h k)) = mean y (fun k => mean x (fun h => f h k)).
Proof. apply expectation_swap. Qed.

Lemma mean_const x c : mean x (fun _ => c) = c.
Proof.
  unfold mean. induction x; cbn [resolve];
    rewrite ?expectation_surely, ?expectation_each_pair, ?expectation_each, ?IHx2; auto.
  - rewrite expectation_bind. etransitivity; [|exact IHx1]. apply expectation_ext. intros.
    destruct (decide _); [now rewrite expectation_each | apply expectation_surely].
  - destruct (decide (1 <= p)), (decide (p <= 0)); auto. rewrite expectation_app, !expectation_scaled, IHx1, IHx2. ring.
Qed.

Lemma mean_constant_on x f c : (forall h, outcome x h -> f h = c) -> mean x f = c.
Proof. intros same. rewrite <- (mean_const x c). now apply mean_ext. Qed.

Definition positive d := Forall (fun o => 0 < fst o) d.

Lemma positive_surely h : positive (surely h).
Proof. now repeat constructor. Qed.

Lemma positive_scaled p d : 0 < p -> positive d -> positive (scaled p d).
Proof. intros above all. apply Forall_map. refine (Forall_impl _ _ all). cbn [fst]. intros. qnra. Qed.

Lemma positive_bind d next : positive d -> (forall h, positive (next h)) -> positive (bind d next).
Proof. intros all rest. apply Forall_flat_map. refine (Forall_impl _ _ all). intros. now apply positive_scaled. Qed.

Lemma positive_resolve x : positive (resolve x).
Proof.
  induction x; cbn [resolve]; unfold each_pair, each; auto 6 using positive_bind, positive_surely.
  - apply positive_bind; [assumption|]. intros. destruct (decide _); auto using positive_bind, positive_surely.
  - destruct (decide_spec (1 <= p)), (decide_spec (p <= 0)); try assumption.
    apply Forall_app. split; apply positive_scaled; try assumption; qlra.
Qed.

(** A function that is nowhere negative has the mean 0 only if it is 0 at each outcome. *)
Lemma mean_nonnegative x f : (forall h, outcome x h -> 0 <= f h) ->
  0 <= mean x f /\ (mean x f = 0 -> forall h, outcome x h -> f h = 0).
Proof.
  unfold mean, outcome. induction (positive_resolve x) as [|[p k] d above _ IH]; [now split|].
  rewrite expectation_cons. cbn [map fst snd In] in *. intros all.
  destruct IH as [rest vanishes]; [auto|]. assert (0 <= f k) by auto. split; [qnra|].
  intros total h [<-|found]; [|apply vanishes; [|assumption]]; qnra.
Qed.

Lemma mean_indicator_zero x (P : process -> Prop) :
  mean x (fun h => indicator (P h)) = 0 <-> forall h, outcome x h -> ~ P h.
Proof.
  unfold indicator. split.
  - intros zero h found holds. apply mean_nonnegative with (h := h) in zero; [|intros k _; now destruct (decide _)|easy].
    now rewrite decide_true in zero.
  - intros none. apply mean_constant_on. intros h found. rewrite decide_false; auto.
Qed.

Lemma outcome_exists x : exists h, outcome x h.
Proof.
  apply NNPP. intros none. enough (1 = 0) by easy. rewrite <- (mean_const x 1). apply mean_constant_on. firstorder.
Qed.

(** ** The outcomes of each operator *)

Lemma outcome_eps n : outcome eps n <-> n = eps. Proof. apply in_surely. Qed.
Lemma outcome_do alpha n : outcome (Do alpha) n <-> n = Do alpha. Proof. apply in_surely. Qed.
Lemma outcome_var X n : outcome (Var X) n <-> n = Var X. Proof. apply in_surely. Qed.
Lemma outcome_resolved h n : outcome (Resolved h) n <-> n = h. Proof. apply in_surely. Qed.
Lemma outcome_sum D (x : D -> process) n : outcome (Sum D x) n <-> n = sum_head D x. Proof. apply in_surely. Qed.
Lemma outcome_term x n : outcome (Term x) n <-> exists h, outcome x h /\ n = Term h. Proof. apply in_each. Qed.
Lemma outcome_encap H x n : outcome (Encap H x) n <-> exists h, outcome x h /\ n = Encap H h. Proof. apply in_each. Qed.
Lemma outcome_hide H x n : outcome (Hide H x) n <-> exists h, outcome x h /\ n = Hide H h. Proof. apply in_each. Qed.
Lemma outcome_guard phi x n : outcome (phi :-> x) n <-> exists h, outcome x h /\ n = phi :-> h. Proof. apply in_each. Qed.
Lemma outcome_eval rho x n : outcome (Eval rho x) n <-> exists h, outcome x h /\ n = Eval rho h. Proof. apply in_each. Qed.

Lemma outcome_rec X E n : outcome (Rec X E) n <-> exists h, outcome (E X) h /\ n = fill (fun Y => Rec Y E) h.
Proof. apply in_each. Qed.

Lemma outcome_alt x y n : outcome (x ⊞ y) n <-> exists h k, outcome x h /\ outcome y k /\ n = h ⊞ k.
Proof. apply in_each_pair. Qed.

Lemma outcome_merge x y n : outcome (x ∥ y) n <-> exists h k, outcome x h /\ outcome y k /\ n = h ∥ k.
Proof. apply in_each_pair. Qed.

Lemma outcome_left_merge x y n : outcome (x ⌊ y) n <-> exists h k, outcome x h /\ outcome y k /\ n = h ⌊ k.
Proof. apply in_each_pair. Qed.

Lemma outcome_comm_merge x y n : outcome (x ∣ y) n <-> exists h k, outcome x h /\ outcome y k /\ n = h ∣ k.
Proof. apply in_each_pair. Qed.

Lemma outcome_toss x p y n : outcome (x ⊕[p] y) n <-> 0 < p /\ outcome x n \/ p < 1 /\ outcome y n.
Proof.
  unfold outcome. cbn [resolve]. destruct (decide_spec (1 <= p)); [|destruct (decide_spec (p <= 0))].
  - assert (0 < p /\ ~ p < 1) by (split; qlra). tauto.
  - assert (p < 1 /\ ~ 0 < p) by (split; qlra). tauto.
  - assert (0 < p /\ p < 1) by (split; qlra). rewrite map_app, in_app_iff, !heads_scaled. tauto.
Qed.

Lemma outcome_seq x y n : outcome (x · y) n <-> exists h, outcome x h /\
  if decide (exists sigma, ends h sigma) then exists k, outcome y k /\ n = going_on h y k else n = h · y.
Proof.
  unfold outcome. cbn [resolve]. rewrite in_bind.
  split; intros (h & found & rest); exists h; destruct (decide _); rewrite ?in_each, ?in_surely in *; auto.
Qed.

Lemma ends_sum_head D (x : D -> process) sigma :
  ends (sum_head D x) sigma <-> exists (d : D) h, outcome (x d) h /\ ends h sigma.
Proof.
  assert (all : forall heads, ends (fold_right Alt delta heads) sigma <-> exists h, In h heads /\ ends h sigma).
  { setoid_rewrite <- Exists_exists. induction heads; cbn; rewrite ?Exists_nil, ?Exists_cons; tauto. }
  cbn [sum_head ends]. now setoid_rewrite all.
Qed.

Lemma step_sum_head D (x : D -> process) sigma l n :
  step (sum_head D x) sigma l n <-> exists (d : D) h, outcome (x d) h /\ step h sigma l n.
Proof.
  assert (all : forall heads, step (fold_right Alt delta heads) sigma l n <-> exists h, In h heads /\ step h sigma l n).
  { setoid_rewrite <- Exists_exists. induction heads; cbn; rewrite ?Exists_nil, ?Exists_cons; intuition congruence. }
  cbn [sum_head step]. now setoid_rewrite all.
Qed.

(** ** Distributions that are alike *)

Implicit Types R S : process -> process -> Prop.

Definition respects R f := forall h k, R h k -> f h = f k.

#[global] Instance alike_equivalence R : Equivalence (alike R).
Proof.
  split; [easy | intros x y same f ? | intros x y z first second f ?]; [symmetry | transitivity (mean y f)]; auto.
Qed.

Lemma alike_mono R S x y : (forall h k, R h k -> S h k) -> alike R x y -> alike S x y.
Proof. intros part same f constant. auto. Qed.

(** Each outcome of the one has one of the other in its class. *)
Lemma alike_outcome R x y h : Equivalence R -> alike R x y -> outcome x h -> exists k, outcome y k /\ R h k.
Proof.
  intros equivalence same found. apply NNPP. intros none.
  apply (proj1 (mean_indicator_zero x (R h))) with h; [|assumption|reflexivity].
  rewrite same; [apply mean_indicator_zero; firstorder|].
  intros k k' related. unfold indicator. now rewrite (decide_iff (R h k) (R h k')) by now rewrite related.
Qed.

Lemma alike_within R x y h : (forall k, outcome x k -> R h k) -> (forall k, outcome y k -> R h k) -> alike R x y.
Proof. intros left right f constant. rewrite !mean_constant_on with (c := f h); intros; symmetry; auto. Qed.

#[global] Instance equivalent_equivalence : Equivalence equivalent.
Proof. apply alike_equivalence. Qed.

End Distributions.

#[global] Hint Rewrite @mean_eps @mean_do @mean_var @mean_resolved @mean_sum @mean_term @mean_encap @mean_hide
  @mean_guard @mean_eval @mean_rec @mean_alt @mean_merge @mean_left_merge @mean_comm_merge @mean_toss @mean_seq : mean.

#[global] Hint Rewrite @outcome_eps @outcome_do @outcome_var @outcome_resolved @outcome_sum @outcome_term @outcome_encap
  @outcome_hide @outcome_guard @outcome_eval @outcome_rec @outcome_alt @outcome_merge @outcome_left_merge
  @outcome_comm_merge @outcome_toss @outcome_seq : outcome.

#[global] Opaque mean outcome.
