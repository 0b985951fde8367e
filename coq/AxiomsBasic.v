(** * The axioms of alternative and sequential composition, and of the termination operator *)

From Pipa Require Import Congruence.
From Pipa Require Export Nature AxiomsTactics.

Section Basic.
Context {signature : Signature}.

Theorem A1 x y : x ⊞ y == y ⊞ x.
Proof. intros f respectful. unfold_means. rewrite mean_swap. pair_outcomes. apply respectful. compare_moves. Qed.

Theorem A2 x y z : (x ⊞ y) ⊞ z == x ⊞ (y ⊞ z).
Proof. same_moves. Qed.

Theorem A3' (a : action) : a ⊞ a == a.
Proof. same_moves. Qed.

Theorem A3'' : eps ⊞ eps == eps.
Proof. same_moves. Qed.

Lemma A4_resolved x y z : resolved z -> (x ⊞ y) · z == x · z ⊞ y · z.
Proof. intros [k ->]%resolved_head. same_moves. Qed.

(** The copy of [z] after [x] is never reached, so its outcome does not matter. *)
Lemma A4_never_ends x y z : never_ends x -> (x ⊞ y) · z == x · z ⊞ y · z.
Proof.
  rewrite never_ends_outcomes. intros never f respectful. unfold_means. symmetry. pair_outcomes.
  apply respectful. compare_moves; exfalso; eapply never; eassumption.
Qed.

Theorem A4 x y z : resolved z \/ never_ends x \/ never_ends y -> (x ⊞ y) · z == x · z ⊞ y · z.
Proof.
  intros [|[|]]; [now apply A4_resolved | now apply A4_never_ends|].
  rewrite (A1 x), (A1 (x · z)). now apply A4_never_ends.
Qed.

Inductive regrouped : process -> process -> Prop :=
| regroup h y k z m : regrouped (seq_head (seq_head h y k) z m) (seq_head h (y · z) (seq_head k z m)).

Theorem A5 x y z : (x · y) · z == x · (y · z).
Proof.
  assert (same : forall x y z, alike regrouped ((x · y) · z) (x · (y · z))) by (intros; compare_heads; constructor).
  coinduction regrouped same.
Qed.

Theorem A6 x : x ⊞ delta == x.
Proof. same_moves. Qed.

Theorem A7 x : delta · x == delta.
Proof. same_moves. Qed.

Inductive before_eps : process -> process -> Prop := drop_eps h : before_eps (seq_head h eps eps) h.

Theorem A8 x : x · eps == x.
Proof.
  assert (same : forall x, alike before_eps (x · eps) x) by (intros; compare_heads; constructor).
  coinduction before_eps same.
Qed.

Theorem A9 x : eps · x == x.
Proof. same_moves. Qed.

Theorem TE1 : Term eps == eps.
Proof. same_moves. Qed.

Theorem TE2 (alpha : action) : Term alpha == delta.
Proof. same_moves. Qed.

Theorem TE3 x y : Term (x ⊞ y) == Term x ⊞ Term y.
Proof. same_moves. Qed.

Theorem TE4 x y : Term (x · y) == Term x · Term y.
Proof. same_moves. Qed.

End Basic.

(** For the continuations of a prefix [alpha · x], which are [eps · x]. *)
Ltac after_prefix := apply equivalent_bisimilar; rewrite ?A9; reflexivity.
