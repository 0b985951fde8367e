(** * Showing that a system has no trap

    Give each variable a rank, and check each right side on its own: it must escape to variables of lower rank.
    The tactic [by_fair_RSP] does that for a system that is given as a list. *)

From Coq Require Import Arith Lia.
From Pipa Require Export Fair.

Section Ranks.
Context {signature : Signature} {I : Type}.
Implicit Types (u next : linear I) (b : state I) (E : I -> linear I) (lower invariant : I -> Prop).

Fixpoint never_silent (a : prefix) : Prop :=
  match a with
  | One Tau => False
  | One _ => True
  | Or a a' => never_silent a /\ never_silent a'
  | If _ a => never_silent a
  | Over _ a => forall v, never_silent (a v)
  end.

(** [b] can terminate under some map. If a signature has no map at all, there is no silent step either. *)
Definition may_stop b : Prop := evaluation -> exists sigma, stops b sigma.

(** [u] has a rank if the variables in [lower] have. *)
Fixpoint escapes lower u : Prop :=
  match u with
  | Unknown i => lower i
  | Outside _ => True
  | Mix u p u' => escapes lower u /\ 0 < p \/ escapes lower u' /\ p < 1 \/ escapes lower u /\ escapes lower u'
  | State b => state_escapes lower b \/ may_stop b
  end
with state_escapes lower b : Prop :=
  match b with
  | Stop | Foreign _ => True
  | Plus b c => state_escapes lower b /\ state_escapes lower c
  | When phi b => forall sigma, phi sigma -> state_escapes lower b
  | Any _ b => forall v, state_escapes lower (b v)
  | Prefix a next => never_silent a \/ escapes lower next
  end.

Lemma never_silent_offers a sigma : never_silent a -> ~ offers a sigma Silent.
Proof. induction a as [[]| | |]; cbn; try easy; try tauto. intros all [v found]. now apply (H v). Qed.

Lemma escapes_ranked E invariant lower : (forall i, invariant i -> lower i -> ranked E (Unknown i)) ->
  forall u, within invariant u -> escapes lower u -> ranked E u.
Proof.
  intros known. induction u using linear_mutual with (P0 := fun b => state_within invariant b ->
    state_escapes lower b -> forall sigma next, leads b sigma Silent next -> ranked E next);
    cbn [within state_within escapes state_escapes leads]; try contradiction.
  - apply known.
  - constructor.
  - intros [] [[]|[[]|[]]]; [apply ranked_first; auto | apply ranked_second; auto |].
    destruct (classic (0 < p)); [apply ranked_first | apply ranked_second; [qlra|]]; auto.
  - intros inside [silent|stopping]; [apply ranked_silent; eauto|].
    destruct (classic (inhabited evaluation)) as [[any]|none].
    + destruct (stopping any). eapply ranked_stops. eassumption.
    + apply ranked_silent. intros sigma. now destruct none.
  - intros [] [] sigma next []; eauto.
  - intros inside all sigma next []. eauto.
  - intros inside all sigma next []. eauto.
  - intros inside [loud|onward] sigma target [offered ->]; [now apply never_silent_offers in offered | auto].
Qed.

Theorem no_trap_by_order E invariant (below : I -> I -> Prop) : well_founded below -> system E invariant ->
  (forall i, invariant i -> escapes (fun j => below j i) (E i)) -> no_trap E invariant.
Proof.
  intros founded closed all i. induction (founded i) as [i _ IH]. intros inside.
  apply ranked_unknown, (escapes_ranked E invariant (fun j => below j i)); auto. now apply closed.
Qed.

Theorem no_trap_by_rank E invariant (rank : I -> nat) : system E invariant ->
  (forall i, invariant i -> escapes (fun j => rank j < rank i)%nat (E i)) -> no_trap E invariant.
Proof. apply (no_trap_by_order E invariant (ltof I rank)), well_founded_ltof. Qed.

Lemma within_all u : within (fun _ => True) u.
Proof. induction u using linear_mutual with (P0 := state_within (fun _ => True)); cbn; auto. Qed.

End Ranks.

(** ** Finite systems. The variables are the positions in a list. *)

Section Finite.
Context {signature : Signature}.
Implicit Types (E : list (linear nat)) (ranks : list nat) (s t : list process).

Fixpoint pairwise {A B} (R : A -> B -> Prop) (one : list A) (other : list B) : Prop :=
  match one, other with
  | [], [] => True
  | a :: one, b :: other => R a b /\ pairwise R one other
  | _, _ => False
  end.

Lemma pairwise_nth {A B} (R : A -> B -> Prop) a b : R a b ->
  forall one other i, pairwise R one other -> R (nth i one a) (nth i other b).
Proof. intros last. induction one; intros [] []; cbn; intuition auto. Qed.

(** Copies of [nth] and [leb], so that the tactics can compute with them and leave the data of a system as it is. *)
Definition entry {A} := Eval cbv delta [nth] in @nth A.
Definition at_most := Eval cbv in Nat.leb.

Definition ranks_below ranks (rank j : nat) : Prop := if at_most (S (entry j ranks 0%nat)) rank then True else False.
Definition side_ranked ranks (rank : nat) (u : linear nat) : Prop := proper u /\ escapes (ranks_below ranks rank) u.
Definition side_solved s x (u : linear nat) : Prop := x == instance (fun j => entry j s delta) u.

Definition ranked_by ranks E : Prop := pairwise (side_ranked ranks) ranks E.
Definition solves_list E s : Prop := pairwise (side_solved s) s E.

Theorem fair_RSP_list E ranks s t :
  ranked_by ranks E -> solves_list E s -> solves_list E t -> forall i, nth i s delta == nth i t delta.
Proof.
  intros checked first second i. pose (sides j := nth j E (Outside delta)).
  pose proof (fun j => pairwise_nth (side_ranked ranks) 0%nat (Outside delta) (conj I I) ranks E j checked) as all.
  assert (closed : system sides (fun _ => True)) by (split; [apply all | apply within_all]).
  assert (solution : forall s, solves_list E s -> solves sides (fun _ => True) (fun j => nth j s delta)).
  { intros r equations j _. now apply (pairwise_nth (side_solved r)); [red|]. }
  apply (fair_RSP sides _ closed) with (s := fun j => nth j s delta) (t := fun j => nth j t delta); auto.
  apply (no_trap_by_order _ _ (fun j k => ranks_below ranks (nth k ranks 0%nat) j)); [|assumption|intros; apply all].
  apply well_founded_lt_compat with (fun j => nth j ranks 0%nat). intros j k. unfold ranks_below.
  change (@entry) with (@nth). change at_most with Nat.leb.
  now destruct (Nat.leb_spec (S (nth j ranks 0%nat)) (nth k ranks 0%nat)).
Qed.

(** [pairwise] as a chain of premises. To split a long conjunction instead would take quadratic time. *)
Fixpoint premises {A B} (R : A -> B -> Prop) (one : list A) (other : list B) (goal : Prop) : Prop :=
  match one, other with
  | [], [] => goal
  | a :: one, b :: other => R a b -> premises R one other goal
  | _, _ => True
  end.

Lemma premises_intro {A B} (R : A -> B -> Prop) one :
  forall other (goal : Prop), (pairwise R one other -> goal) -> premises R one other goal.
Proof. induction one; intros []; cbn; auto. Qed.

Lemma ranked_by_sides ranks E : premises (side_ranked ranks) ranks E (ranked_by ranks E).
Proof. now apply premises_intro. Qed.

Lemma solves_by_sides E s : premises (side_solved s) s E (solves_list E s).
Proof. now apply premises_intro. Qed.

End Finite.

(** ** Tactics *)

(** Searches the conjunctions and disjunctions that [proper], [within] and [escapes] compute to. [leaf] proves the rest.
    A guard on [eps] must hold under every map, or under one of which a hypothesis says that it exists. *)
Ltac search_system leaf :=
  lazymatch goal with
  | |- False => fail
  | |- Qclt _ _ => solve [assumption | reflexivity | unfold probability in *; qlra | leaf]
  | |- may_stop _ => unfold may_stop; search_system leaf
  | |- evaluation -> exists _, _ =>
      let any := fresh "sigma" in intro any;
      first [ exists any; search_system leaf
            | match goal with
              | found : exists _ : _, _ |- _ =>
                  let rho := fresh "sigma" in destruct found as [rho ?]; exists rho; search_system leaf
              | found : _ -> exists _ : _, _ |- _ =>
                  let rho := fresh "sigma" in destruct (found any) as [rho ?]; exists rho; search_system leaf
              end ]
  | |- escapes _ _ => cbv [escapes]; search_system leaf  (* [hnf] does not open a mutual fixpoint *)
  | |- within _ _ => cbv [within]; search_system leaf
  | |- _ =>
      hnf; lazymatch goal with
      | |- True => exact I
      | |- _ /\ _ => split; search_system leaf
      | |- _ \/ _ => first [left; search_system leaf | right; search_system leaf | solve [leaf]]
      | |- forall _, _ => intro; search_system leaf
      | |- _ => solve [leaf]
      end
  end.

Ltac check_system := search_system ltac:(first [reflexivity | assumption]).

(** Applies a lemma whose statement computes to a chain of premises, one for each entry of [E]. With hundreds of
    them, [apply] is too slow. *)
Ltac by_sides E lemma :=
  let rec with_holes sides proof :=
    lazymatch sides with _ :: ?rest => with_holes rest uconstr:(proof _) | _ => proof end in
  let statement := type of lemma in
  let chain := eval lazy [premises side_ranked side_solved ranks_below entry at_most proper escapes state_escapes
                          never_silent may_stop stops instance state_instance choice_of] in statement in
  let proof := with_holes E uconstr:(lemma : chain) in notypeclasses refine proof.

(** Proves that the entries of [s] and [t] at [i] are equal. It leaves the equations of [s], and then those of [t]. *)
Ltac by_fair_RSP E ranks s t i :=
  let E := eval hnf in E in let ranks := eval hnf in ranks in let s := eval hnf in s in let t := eval hnf in t in
  refine (fair_RSP_list E ranks s t _ _ _ i);
  [ by_sides E (ranked_by_sides ranks E); check_system
  | by_sides E (solves_by_sides E s) | by_sides E (solves_by_sides E t) ].

(** ** Examples *)

Section Examples.
Context {signature : Signature}.

(** A silent cycle with a way out. The weight is a variable, and [alpha] may be [tau]. *)
Example retry alpha p x x' y y' z : p < 1 ->
  x == tau · (x' ⊕[p] z) -> x' == Do alpha · x ⊞ z -> y == tau · (y' ⊕[p] z) -> y' == Do alpha · y ⊞ z -> x == y.
Proof.
  intros. by_fair_RSP
    [State (Prefix (One Tau) (Mix (Unknown 1%nat) p (Outside z)));
     State (Plus (Prefix (One alpha) (Unknown 0%nat)) (Foreign z))] [0; 1]%nat [x; x'] [y; y'] 0%nat; assumption.
Qed.

(** A silent cycle is no trap where it can terminate, if only under one map. *)
Example ending (phi : Semantics.condition) x y : (exists sigma, phi sigma) ->
  x == phi :-> eps ⊞ tau · x -> y == phi :-> eps ⊞ tau · y -> x == y.
Proof.
  intros.
  by_fair_RSP [State (Plus (When phi Stop) (Prefix (One Tau) (Unknown 0%nat)))] [0%nat] [x] [y] 0%nat; assumption.
Qed.

(** Recursion over data: the even numbers are the invariant, and a number is its own rank. *)
Example countdown a (s t : nat -> process) :
  let body r n := (fun _ => n > 0)%nat :-> tau · r (n - 2)%nat ⊞ Sum nat (fun k => Basic a · r (2 * k)%nat) in
  (forall n, Nat.Even n -> s n == body s n) -> (forall n, Nat.Even n -> t n == body t n) -> s 4%nat == t 4%nat.
Proof.
  intros body first second.
  pose (E n := State (Plus (When (fun _ => n > 0)%nat (Prefix (One Tau) (Unknown (n - 2)%nat)))
                           (Any nat (fun k => Prefix (One (Basic a)) (Unknown (2 * k)%nat))))).
  assert (closed : system E Nat.Even).
  { intros n [half ->]. repeat split; [exists (half - 1)%nat; lia | intros k; now exists k]. }
  apply (fair_RSP E Nat.Even closed); [|exact first|exact second|now exists 2%nat].
  apply (no_trap_by_rank E _ (fun n => n) closed). intros n _. search_system ltac:(cbv beta in *; lia).
Qed.

End Examples.
