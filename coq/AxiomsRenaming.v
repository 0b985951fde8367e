(** * The axioms of encapsulation and abstraction *)

From Pipa Require Export AxiomsTactics.

Section Renaming.
Context {signature : Signature}.

Theorem D0 H : Encap H eps == eps.
Proof. same_moves. Qed.

Theorem D1 H (alpha : action) : outside alpha H -> Encap H alpha == alpha.
Proof.
  intros out. compare_heads. compare_moves_with ltac:(apply equivalent_bisimilar, D0).
  specialize (out sigma). replace (label_of sigma alpha) with (Some l) in out.
  find_move ltac:(symmetry; apply equivalent_bisimilar, D0).
Qed.

Theorem D2 H (alpha : action) : inside alpha H -> Encap H alpha == delta.
Proof.
  intros within. same_moves. specialize (within sigma). now replace (label_of sigma alpha) with (Some l) in within.
Qed.

Theorem D3 H x y : Encap H (x ⊞ y) == Encap H x ⊞ Encap H y.
Proof. same_moves. Qed.

Inductive encap_spread : process -> process -> Prop :=
| spread_encap H h y k : encap_spread (Encap H (seq_head h y k)) (seq_head (Encap H h) (Encap H y) (Encap H k)).

Theorem D4 H x y : Encap H (x · y) == Encap H x · Encap H y.
Proof.
  assert (same : forall H x y, alike encap_spread (Encap H (x · y)) (Encap H x · Encap H y))
    by (intros; compare_heads; constructor).
  coinduction encap_spread same.
Qed.

Theorem T0 I : Hide I eps == eps.
Proof. same_moves. Qed.

Lemma hide_action I (alpha beta : action) :
  (forall sigma, label_of sigma beta = option_map (hidden I) (label_of sigma alpha)) -> Hide I alpha == beta.
Proof.
  intros renamed. compare_heads.
  assert (done : alike bisimilar (Hide I eps) eps) by apply equivalent_bisimilar, T0.
  split; intros sigma; cbn [ends step]; rewrite renamed; destruct (label_of sigma alpha); cbn [option_map];
    split; intros; by_cases; find_move easy.
Qed.

Theorem T1 I (alpha : action) : outside alpha I -> Hide I alpha == alpha.
Proof.
  intros out. apply hide_action. intros sigma. specialize (out sigma).
  destruct (label_of sigma alpha); [|reflexivity]. unfold hidden. cbn. now rewrite decide_false.
Qed.

Theorem T2 I (alpha : action) : inside alpha I -> Hide I alpha == tau.
Proof.
  intros within. apply hide_action. intros sigma. specialize (within sigma).
  destruct (label_of sigma alpha); [|contradiction]. unfold hidden. cbn. now rewrite decide_true.
Qed.

Theorem T3 I x y : Hide I (x ⊞ y) == Hide I x ⊞ Hide I y.
Proof. same_moves. Qed.

Inductive hide_spread : process -> process -> Prop :=
| spread_hide I h y k : hide_spread (Hide I (seq_head h y k)) (seq_head (Hide I h) (Hide I y) (Hide I k)).

Theorem T4 I x y : Hide I (x · y) == Hide I x · Hide I y.
Proof.
  assert (same : forall I x y, alike hide_spread (Hide I (x · y)) (Hide I x · Hide I y))
    by (intros; compare_heads; constructor).
  coinduction hide_spread same.
Qed.

End Renaming.
