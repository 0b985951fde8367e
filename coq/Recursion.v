(** * RDP: a recursion constant is its right side

    A constant is resolved before its variables are filled in, and its right side afterwards. The order does not matter
    if resolution never meets a variable, that is, if each variable stands behind an action. *)

From Pipa Require Export Distributions.

Section Recursion.
Context {signature : Signature}.
Implicit Types (x y h k : process) (s E : key -> process) (d : distribution).

(** No outcome of [x] can terminate. *)
Inductive lasting x : Prop := Lasting : (forall h sigma, outcome x h -> ~ ends h sigma) -> lasting x.

(** Its text shows that [x] cannot terminate before it has done an action. *)
Fixpoint acts_first x : Prop :=
  match x with
  | Do _ | LeftMerge _ _ | CommMerge _ _ => True
  | Alt x y | Toss x _ y => acts_first x /\ acts_first y
  | Seq x y | Merge x y => acts_first x \/ acts_first y
  | Term x | Encap _ x | Hide _ x | Guard _ x | Eval _ x => acts_first x
  | Sum _ x => forall v, acts_first (x v)
  | Rec _ _ => lasting x
  | Eps | Var _ | Resolved _ => False
  end.

(** Each variable of [x] stands behind an action, which may be [tau], or else is in [free]. *)
Fixpoint prefixed_but (free : key -> Prop) x : Prop :=
  match x with
  | Eps | Do _ | Rec _ _ => True
  | Alt x y | Toss x _ y | Merge x y | LeftMerge x y | CommMerge x y => prefixed_but free x /\ prefixed_but free y
  | Seq x y => prefixed_but free x /\ (acts_first x \/ prefixed_but free y)
  | Term x | Encap _ x | Hide _ x | Guard _ x | Eval _ x => prefixed_but free x
  | Sum _ x => forall v, prefixed_but free (x v)
  | Var X => free X
  | Resolved _ => False
  end.

Definition prefixed : process -> Prop := prefixed_but (fun _ => False).

Lemma acts_first_ends x : acts_first x -> forall h sigma, outcome x h -> ~ ends h sigma.
Proof.
  induction x; cbn [acts_first]; intros first n rho found ending; try contradiction;
    try solve [now apply (let (never) := first : lasting _ in never n rho)]; autorewrite with outcome in found;
    try solve [decompose [ex and or] found; subst; cbn [ends] in ending; intuition eauto 2].
  - destruct found as (h & found & rest). destruct (decide _); [destruct rest as (k & ? & ->) | now subst].
    cbn in ending. intuition eauto 2.
  - subst. apply ends_sum_head in ending as (v & h & ? & ?). eapply H; eauto.
Qed.

Lemma fill_closed s E x : fill s (fill (fun Y => Rec Y E) x) = fill (fun Y => Rec Y E) x.
Proof. induction x; cbn [fill]; f_equal; auto using functional_extensionality. Qed.

Lemma ends_fill s x : prefixed x -> forall h sigma, outcome x h -> ends (fill s h) sigma <-> ends h sigma.
Proof.
  unfold prefixed. induction x; cbn [prefixed_but]; intros fine n rho found; try contradiction;
    autorewrite with outcome in found;
    try solve [decompose [ex and or] found; subst; cbn [ends fill];
               rewrite ?fill_closed, ?IHx, ?IHx1, ?IHx2 by tauto; reflexivity].
  - destruct fine as [_ fine], found as (h & found & rest).
    destruct (decide_spec (exists sigma, ends h sigma)) as [[sigma ending]|]; [|subst; reflexivity].
    destruct fine as [first|fine]; [destruct (acts_first_ends _ first h sigma found ending)|].
    destruct rest as (k & ? & ->). cbn. now rewrite IHx2.
  - subst. cbn [sum_head fill ends].
    enough (same : forall v, let heads := fold_right Alt delta (map snd (resolve (x v))) in
                             ends (fill s heads) rho <-> ends heads rho) by now setoid_rewrite same.
    intros v. assert (all : forall h, In h (map snd (resolve (x v))) -> ends (fill s h) rho <-> ends h rho).
    { intros. now apply (H v). }
    induction (map snd (resolve (x v))); cbn in *; [easy|]. now rewrite IHl, all by auto.
Qed.

Definition filled s d : distribution := map (fun o => (fst o, fill s (snd o))) d.

Lemma filled_scaled s p d : scaled p (filled s d) = filled s (scaled p d).
Proof. unfold scaled, filled. now rewrite !map_map. Qed.

Lemma filled_app s d e : filled s d ++ filled s e = filled s (d ++ e).
Proof. symmetry. apply map_app. Qed.

Lemma filled_bind s d next next' : (forall h, In h (map snd d) -> next' (fill s h) = filled s (next h)) ->
  bind (filled s d) next' = filled s (bind d next).
Proof.
  induction d as [|[p h] d IH]; intros same; [reflexivity|].
  change (scaled p (next' (fill s h)) ++ bind (filled s d) next' = filled s (scaled p (next h) ++ bind d next)).
  cbn [map snd In] in same. now rewrite IH, same, filled_scaled, filled_app by auto.
Qed.

Lemma filled_each s wrap d : (forall h, fill s (wrap h) = wrap h) -> filled s (each wrap d) = each wrap d.
Proof. intros same. induction d as [|[p h] d IH]; [reflexivity|]. cbn. rewrite same. now f_equal. Qed.

Lemma resolve_fill s x : prefixed x -> resolve (fill s x) = filled s (resolve x).
Proof.
  unfold prefixed. induction x; cbn [prefixed_but fill resolve]; intros fine; try easy;
    try solve [rewrite ?IHx, ?IHx1, ?IHx2 by tauto; now repeat (apply filled_bind; intros)].
  - destruct fine as [left fine]. rewrite IHx1 by assumption. apply filled_bind. intros h found.
    assert (same : ends (fill s h) = ends h).
    { extensionality sigma. now apply propositional_extensionality, (ends_fill s x1). }
    rewrite same. destruct (decide_spec (exists sigma, ends h sigma)) as [[sigma ending]|]; [|reflexivity].
    destruct fine as [first|fine]; [destruct (acts_first_ends _ first h sigma found ending)|].
    rewrite IHx2 by assumption. now apply filled_bind.
  - rewrite IHx1, IHx2, !filled_scaled, filled_app by tauto. now destruct (decide (1 <= p)), (decide (p <= 0)).
  - unfold surely. cbn [filled map fst snd fill]. do 3 f_equal. extensionality v. rewrite H by apply fine.
    induction (resolve (x v)); cbn; f_equal; assumption.
  - symmetry. apply filled_each, fill_closed.
Qed.

Lemma mean_fill s x f : prefixed x -> mean (fill s x) f = mean x (fun h => f (fill s h)).
Proof.
  intros fine. change (expectation (resolve (fill s x)) f = expectation (resolve x) (fun h => f (fill s h))).
  rewrite resolve_fill by assumption. induction (resolve x) as [|[p h] d IH]; [reflexivity|].
  cbn [filled map fst snd]. rewrite !expectation_cons. now f_equal.
Qed.

(** The two sides have the same heads with the same probabilities. *)
Lemma mean_unfold X E f : prefixed (E X) -> mean (Rec X E) f = mean (fill (fun Y => Rec Y E) (E X)) f.
Proof. intros fine. now rewrite mean_rec, mean_fill. Qed.

Theorem RDP X E : prefixed (E X) -> Rec X E == fill (fun Y => Rec Y E) (E X).
Proof. intros fine f _. now apply mean_unfold. Qed.

End Recursion.

(** Proves [prefixed_but free x] if [x] computes to a concrete term. It takes both branches of an [if] that does not
    compute. That a constant is [lasting] must be a hypothesis. *)
Ltac prefixed :=
  hnf; lazymatch goal with
  | |- True => exact I
  | |- _ /\ _ => split; prefixed
  | |- _ \/ _ => first [left; prefixed | right; prefixed]
  | |- forall _, _ => intro; prefixed
  | |- lasting _ => match goal with known : context [lasting _] |- _ => apply known end
  | |- context [if ?b then _ else _] => destruct b; prefixed
  | |- _ = true => reflexivity
  end.
