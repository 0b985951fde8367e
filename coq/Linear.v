(** * The right sides of linear systems

    A right side is a toss over states. A state is a sum of guarded summands, and a variable stands only behind the
    action of a summand, as an outcome of a toss.

    Whatever the variables stand for, a state resolves in the same way. Each of its heads is the sum of [own], which has
    the summands of the system, and of a head of [foreign], which has the others and so no variable. *)

From Pipa Require Export Bisimilarity Semantics.

Section Syntax.
Context {signature : Signature}.

(** An action, or a choice of actions. *)
Inductive prefix :=
| One (alpha : action)
| Or (a b : prefix)
| If (phi : condition) (a : prefix)
| Over (D : Type) (a : D -> prefix).

Inductive linear {I : Type} :=
| Unknown (i : I)
| Outside (x : process)
| Mix (t : linear) (p : Qc) (u : linear)
| State (b : state)
with state {I : Type} :=
| Stop
| Foreign (x : process)  (* a summand outside the system *)
| Plus (b c : state)
| When (phi : condition) (b : state)
| Any (D : Type) (b : D -> state)
| Prefix (a : prefix) (next : linear).

End Syntax.

Arguments linear {signature} I.
Arguments state {signature} I.

Scheme linear_mutual := Induction for linear Sort Prop with state_mutual := Induction for state Sort Prop.

Section Linear.
Context {signature : Signature} {I : Type}.
Implicit Types (s : I -> process) (t next : linear I) (b : state I) (x y h k o : process) (d e : distribution).

Fixpoint choice_of (a : prefix) : process :=
  match a with
  | One alpha => Do alpha
  | Or a a' => choice_of a ⊞ choice_of a'
  | If phi a => phi :-> choice_of a
  | Over D a => Sum D (fun v => choice_of (a v))
  end.

(** [t] with [s i] for each variable [i]. *)
Fixpoint instance s t : process :=
  match t with
  | Unknown i => s i
  | Outside x => x
  | Mix t p u => instance s t ⊕[p] instance s u
  | State b => state_instance s b
  end
with state_instance s b : process :=
  match b with
  | Stop => eps
  | Foreign x => x
  | Plus b c => state_instance s b ⊞ state_instance s c
  | When phi b => phi :-> state_instance s b
  | Any D b => Sum D (fun v => state_instance s (b v))
  | Prefix a next => choice_of a · instance s next
  end.

(** Each variable of [t] stands behind an action. *)
Fixpoint proper t : Prop :=
  match t with Unknown _ => False | Mix t _ u => proper t /\ proper u | _ => True end.

(** ** What the summands of the system do *)

Fixpoint stops b (sigma : evaluation) : Prop :=
  match b with
  | Stop => True
  | Plus b c => stops b sigma \/ stops c sigma
  | When phi b => phi sigma /\ stops b sigma
  | Any _ b => exists v, stops (b v) sigma
  | _ => False
  end.

Fixpoint offers (a : prefix) (sigma : evaluation) (l : label) : Prop :=
  match a with
  | One alpha => label_of sigma alpha = Some l
  | Or a a' => offers a sigma l \/ offers a' sigma l
  | If phi a => phi sigma /\ offers a sigma l
  | Over _ a => exists v, offers (a v) sigma l
  end.

Fixpoint leads b (sigma : evaluation) (l : label) next : Prop :=
  match b with
  | Plus b c => leads b sigma l next \/ leads c sigma l next
  | When phi b => phi sigma /\ leads b sigma l next
  | Any _ b => exists v, leads (b v) sigma l next
  | Prefix a t => offers a sigma l /\ next = t
  | _ => False
  end.

Fixpoint own s b : process :=
  match b with
  | Stop => eps
  | Foreign _ => delta
  | Plus b c => own s b ⊞ own s c
  | When phi b => phi :-> own s b
  | Any D b => Sum D (fun v => own s (b v))
  | Prefix a next => choice_of a · instance s next
  end.

Fixpoint foreign b : process :=
  match b with
  | Foreign x => x
  | Plus b c => foreign b ⊞ foreign c
  | When phi b => phi :-> foreign b
  | Any D b => Sum D (fun v => foreign (b v))
  | _ => delta
  end.

Lemma ends_own s b sigma : ends (own s b) sigma <-> stops b sigma.
Proof. induction b; cbn; try tauto. now setoid_rewrite H. Qed.

Lemma step_choice a sigma l x : step (choice_of a) sigma l x <-> offers a sigma l /\ x = eps.
Proof. induction a; cbn; try tauto. setoid_rewrite H. clear H. firstorder. Qed.

Lemma step_own s b sigma l x :
  step (own s b) sigma l x <-> exists next, leads b sigma l next /\ x = eps · instance s next.
Proof.
  induction b as [| |b IH c IH'|phi b IH|D b IH|a t]; cbn.
  1, 2: split; [easy | now intros (? & [] & _)].
  - rewrite IH, IH'. split; [intros [(? & ? & ?)|(? & ? & ?)] | intros (? & [] & ?)]; eauto.
  - rewrite IH. split; [intros (? & ? & ? & ?) | intros (? & [] & ?)]; eauto.
  - setoid_rewrite IH. split; [intros (? & ? & ? & ?) | intros (? & [] & ?)]; eauto.
  - split; [intros (? & [? ->]%step_choice & ->); eauto | intros (? & [? ->] & ->)].
    exists eps. now rewrite step_choice.
Qed.

(** ** The heads of a state *)

Definition same_steps h k := forall sigma,
  (ends h sigma <-> ends k sigma) /\ forall l x, step h sigma l x <-> step k sigma l x.

Lemma same_steps_rooted h k : same_steps h k -> rooted h k.
Proof.
  intros same. split; intros sigma; destruct (same sigma) as [ending steps]; (split; [tauto|]);
    intros l x found; exists x; (split; [now apply steps | reflexivity]).
Qed.

(** Outcome by outcome, the probabilities are the same and the heads are related. *)
Definition lockstep (R : process -> process -> Prop) : distribution -> distribution -> Prop :=
  Forall2 (fun one other => fst one = fst other /\ R (snd one) (snd other)).

Lemma lockstep_surely (R : process -> process -> Prop) h k : R h k -> lockstep R (surely h) (surely k).
Proof. now repeat constructor. Qed.

Lemma lockstep_bind R R' d e f g :
  lockstep R d e -> (forall h k, R h k -> lockstep R' (f h) (g k)) -> lockstep R' (bind d f) (bind e g).
Proof.
  intros first rest. induction first as [|[p h] [q k] d e [same related] _ IH]; [constructor|].
  apply Forall2_app; [|exact IH]. cbn [fst snd] in *. subst q.
  induction (rest h k related) as [|? ? ? ? [weights ?]]; constructor;
    [cbn [fst snd]; now rewrite weights | assumption].
Qed.

Lemma lockstep_expectation (R : process -> process -> Prop) d e f g :
  lockstep R d e -> (forall h k, R h k -> f h = g k) -> expectation d f = expectation e g.
Proof.
  intros all same. induction all as [|[p h] [q k] d e [weights related] _ IH]; [reflexivity|].
  cbn [fst snd] in *. now rewrite !expectation_cons, IH, weights, (same h k).
Qed.

Lemma lockstep_heads k x y : lockstep (fun h o => same_steps h (k ⊞ o)) (resolve x) (resolve y) ->
  same_steps (fold_right Alt delta (map snd (resolve x))) (k ⊞ fold_right Alt delta (map snd (resolve y))).
Proof.
  intros all sigma. destruct (outcome_exists x) as [h found]. change (In h (map snd (resolve x))) in found.
  destruct all as [|one other d e first all]; [contradiction|]. clear found. revert one other first.
  induction all as [|one' other' d e second _ IH]; intros one other [_ same]; destruct (same sigma) as [ending' steps].
  - cbn in *. split; [rewrite ending' | intros; rewrite steps]; clear; tauto.
  - destruct (IH _ _ second) as [ending rest]. cbn in *.
    split; [rewrite ending', ending | intros; rewrite steps, rest]; clear; tauto.
Qed.

(** A choice of actions is its own head, but for the way in which a sum is written. *)
Lemma resolve_choice a : exists h, resolve (choice_of a) = surely h /\
  forall sigma, ~ ends h sigma /\ forall l x, step h sigma l x <-> offers a sigma l /\ x = eps.
Proof.
  induction a as [alpha|a (h & one & does) a' (k & one' & does')|phi a (h & one & does)|D a IH];
    cbn [choice_of resolve]; rewrite ?one, ?one'; (eexists; split;
    [reflexivity|]); intros sigma; cbn [ends step offers snd].
  - split; [tauto | reflexivity].
  - destruct (does sigma) as [? steps], (does' sigma) as [? steps'].
    split; [tauto|]. intros. rewrite steps, steps'. tauto.
  - destruct (does sigma) as [? steps]. split; [tauto|]. intros. rewrite steps. tauto.
  - split; [intros [v found] | split; [intros [v found] | intros [[v found] ->]; exists v]];
      destruct (IH v) as (h & one & does), (does sigma) as [going steps]; rewrite one in *; cbn in *.
    + tauto.
    + destruct found as [[]%steps|[]]; [eauto | discriminate].
    + left. now apply steps.
Qed.

Lemma resolve_state s b :
  lockstep (fun h o => same_steps h (own s b ⊞ o)) (resolve (state_instance s b)) (resolve (foreign b)).
Proof.
  induction b as [|x|b IH c IH'|phi b IH|D b IH|a t]; cbn [state_instance foreign own resolve].
  - apply lockstep_surely. intros sigma. cbn. intuition discriminate.
  - induction (resolve x); constructor; [|assumption]. split; [reflexivity|]. intros sigma. cbn. intuition discriminate.
  - apply (lockstep_bind _ _ _ _ _ _ IH). intros h o same. apply (lockstep_bind _ _ _ _ _ _ IH'). intros h' o' same'.
    apply lockstep_surely. intros sigma. destruct (same sigma) as [? steps], (same' sigma) as [? steps'].
    cbn in *. split; [tauto|]. intros. rewrite steps, steps'. tauto.
  - apply (lockstep_bind _ _ _ _ _ _ IH). intros h o same. apply lockstep_surely. intros sigma.
    destruct (same sigma) as [? steps]. cbn in *. split; [tauto|]. intros. rewrite steps. tauto.
  - apply lockstep_surely. intros sigma. pose proof (fun v => lockstep_heads _ _ _ (IH v) sigma) as same.
    split; [|intros l x]; cbn [ends step] in *.
    + setoid_rewrite (fun v => proj1 (same v)). split; [intros [v []] | intros [[v ?]|[v ?]]]; eauto.
    + setoid_rewrite (fun v => proj2 (same v) l x). split; [intros [v []] | intros [[v ?]|[v ?]]]; eauto.
  - destruct (resolve_choice a) as (h & -> & does). cbn [bind surely flat_map snd].
    rewrite decide_false by (intros [sigma ?]; now apply (does sigma)). apply lockstep_surely. intros sigma.
    cbn. split; [tauto|]. intros. setoid_rewrite (proj2 (does sigma)).
    setoid_rewrite step_choice. intuition discriminate.
Qed.

Lemma mean_state s b f : respects rooted f -> mean (state_instance s b) f = mean (foreign b) (fun o => f (own s b ⊞ o)).
Proof.
  intros constant. exact (lockstep_expectation _ _ _ f _ (resolve_state s b)
    (fun h o same => constant _ _ (same_steps_rooted _ _ same))).
Qed.

Lemma state_equivalent s b : state_instance s b == Resolved (own s b) ⊞ foreign b.
Proof. intros f constant. now rewrite mean_state, mean_alt, mean_resolved. Qed.

Lemma outcome_state s b h :
  outcome (state_instance s b) h -> exists o, outcome (foreign b) o /\ bisimilar h (own s b ⊞ o).
Proof.
  intros (k & (? & o & ->%outcome_resolved & ? & ->)%outcome_alt & ?)%(alike_outcome _ _ _ _ _ (state_equivalent s b)).
  eauto using rooted_bisimilar.
Qed.

Lemma state_outcome s b o :
  outcome (foreign b) o -> exists h, outcome (state_instance s b) h /\ bisimilar (own s b ⊞ o) h.
Proof.
  intros found. apply alike_outcome with (Resolved (own s b) ⊞ foreign b); [exact _ | |].
  - symmetry. apply equivalent_bisimilar, state_equivalent.
  - apply outcome_alt. exists (own s b), o. now rewrite outcome_resolved.
Qed.

(** A summand goes on as [eps · x], which is [x]. *)
Lemma after_prefix x : eps · x == x.
Proof.
  intros f constant. rewrite mean_seq, mean_eps. destruct (decide_spec (exists sigma, ends eps sigma)) as [_|none].
  - apply mean_ext. intros h _. apply constant, same_steps_rooted. intros sigma. cbn.
    split; [tauto|]. intros l y. split; [now intros [(? & [] & _)|[]] | auto].
  - symmetry. apply mean_constant_on. intros h _. apply constant, same_steps_rooted. intros sigma.
    destruct none. now exists sigma.
Qed.

End Linear.
