(** * Showing that a system has no trap

    Give each variable a rank, and check each right side on its own: it must escape to variables of lower rank. *)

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

(** A toss within a sum moves to the top. *)
Lemma sum_of_sides invariant lower u u' : proper u -> proper u' -> exists w, proper w /\
  (within invariant u -> within invariant u' -> within invariant w) /\
  (escapes lower u -> escapes lower u' -> escapes lower w) /\ forall s, instance s u ⊞ instance s u' == instance s w.
Proof.
  assert (states : forall b c, escapes lower (State b) -> escapes lower (State c) -> escapes lower (State (Plus b c))).
  { cbn [escapes state_escapes]. unfold may_stop. cbn [stops].
    intros b c [|stop] [|stop']; auto; right; intros any; first [destruct (stop any) | destruct (stop' any)]; eauto. }
  assert (beside : forall b, proper u' -> exists w, proper w /\
    (state_within invariant b -> within invariant u' -> within invariant w) /\
    (escapes lower (State b) -> escapes lower u' -> escapes lower w) /\
    forall s, state_instance s b ⊞ instance s u' == instance s w).
  { intros b. induction u' as [|x|v IH p v' IH'|c];
      [easy | exists (State (Plus b (Foreign x))) | | exists (State (Plus b c))].
    1, 3: repeat split; try easy; intros; apply states; try easy; now left.
    intros [(w & ? & ? & ? & one)%IH (w' & ? & ? & ? & other)%IH']. exists (Mix w p w').
    repeat apply conj; try solve [cbn [proper within escapes] in *; tauto]. intros s f constant. cbn [instance].
    rewrite mean_toss, <- (one s f constant), <- (other s f constant), !mean_alt, <- mean_linear.
    apply mean_ext. intros. apply mean_toss. }
  intros first second. induction u as [|x|v IH p v' IH'|b]; [easy | | | now apply beside].
  - destruct (beside (Foreign x) second) as (w & ? & ? & ? & ?). exists w. cbn [within escapes state_escapes] in *. tauto.
  - destruct first as [(w & ? & ? & ? & one)%IH (w' & ? & ? & ? & other)%IH']. exists (Mix w p w').
    repeat apply conj; try solve [cbn [proper within escapes] in *; tauto]. intros s f constant. cbn [instance].
    now rewrite mean_toss, <- (one s f constant), <- (other s f constant), !mean_alt, mean_toss.
Qed.

End Ranks.
