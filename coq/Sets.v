(** * Conditions on the sets of actions that a script lists *)

From Coq Require Import Classical.
From Pipa Require Export Replay.

Section Sets.
Context {signature : Signature}.
Implicit Types (H K I : actions) (x y : process).

(** ** Whether a set holds an action, member by member *)

(** With [inside], the test is enough for [P]. Otherwise it is needed for [P]. *)
Inductive tracks (inside test : bool) (P : Prop) : Prop :=
| tracking : (if inside then test = true -> P else P -> test = true) -> tracks inside test P.

Lemma tracked_inside {test P} : test = true -> tracks true test P -> P.
Proof. intros ? []. auto. Qed.

Lemma tracked_outside {test P} : negb test = true -> tracks false test P -> ~ P.
Proof. intros no [needed] yes%needed. now rewrite yes in no. Qed.

Lemma tracks_this inside a b H K l :
  tracks inside a (H l) -> tracks inside b (K l) -> tracks inside (orb a b) (either H K l).
Proof. intros [] []. constructor. unfold either. destruct inside, a; cbn; intuition easy. Qed.

Lemma tracks_later inside b H K l :
  tracks inside false (H l) -> tracks inside b (K l) -> tracks inside b (either H K l).
Proof. exact (tracks_this inside false b H K l). Qed.

Lemma tracks_label inside T {sorted : Sorted T} (made : T -> label) e d :
  (forall e d, made e = made d -> e = d) -> tracks inside (e ≟ d) (Some (made d) = Some (made e)).
Proof. intros apart. constructor. destruct inside; rewrite same_iff; [congruence | intros [= ?%apart]; auto]. Qed.

Lemma same_writing v d e : Writing v d = Writing v e -> d = e.
Proof. now intros [= ?%inj_pair2]. Qed.

(** ** Two sets *)

Lemma disjoint_either {I K H} : disjoint I H -> disjoint K H -> disjoint (either I K) H.
Proof. intros one other l []%member_either; auto. Qed.

Lemma subset_either {I K H} : subset I H -> subset K H -> subset (either I K) H.
Proof. intros one other l []%member_either; auto. Qed.

Lemma disjoint_none H : disjoint no_actions H.
Proof. now intros l []. Qed.

Lemma disjoint_from_none H : disjoint H no_actions.
Proof. now intros l _ []. Qed.

Lemma subset_none H : subset no_actions H.
Proof. now intros l []. Qed.

Lemma disjoint_just sigma {alpha H} : outside alpha H -> disjoint (just sigma alpha) H.
Proof. intros all l [_ is]. specialize (all sigma). now rewrite is in all. Qed.

Lemma subset_just sigma {alpha H} : inside alpha H -> subset (just sigma alpha) H.
Proof. intros all l [_ is]. specialize (all sigma). now rewrite is in all. Qed.

(** ** No action in a set communicates with one that a process may do *)

Definition unheard K y : Prop := exists A, at_most A y /\ apart K A.

Lemma unheard_alphabet {K y} : apart K (alphabet y) -> unheard K y.
Proof. exists (alphabet y). auto using at_most_alphabet. Qed.

Lemma CA6_listed H x y K : subset K H -> unheard K y -> Encap H (x ∥ y) == Encap H (Encap K x ∥ y).
Proof. intros ? (A & ? & ?). now apply (encap_beside A). Qed.

Lemma CA7_listed H x y K : subset K H -> unheard K y -> Hide H (x ∥ y) == Hide H (Hide K x ∥ y).
Proof. intros ? (A & ? & ?). now apply (hide_beside A). Qed.

(** These constants of [E] lead only to each other, and do at most [A]. *)
Definition keep_to A (keys : list key) (E : key -> process) : Prop :=
  Forall (fun X => confined A (fun Y => In Y keys) (E X)) keys.

Lemma confined_constant {A keys E} others X : keep_to A keys E -> In X keys -> confined A others (Rec X E).
Proof. intros kept listed. exists (fun Y => In Y keys). split; [easy | exact (proj1 (Forall_forall _ _) kept)]. Qed.

End Sets.

Definition is_listed_name (names : list N) (a : N) : bool := existsb (N.eqb a) names.
Definition listed_name names a : Prop := is_listed_name names a = true.

Lemma closed_table entries names :
  let has := is_listed_name names in forallb (fun '(a, b, c) => implb (has a && has b) (has c)) entries = true ->
  forall a b c, listed_name names a -> listed_name names b -> look_up entries a b = Some c -> listed_name names c.
Proof.
  cbv zeta. intros all a b c one other found%look_up_in. apply (proj1 (forallb_forall _ _) all) in found.
  now rewrite one, other in found.
Qed.

Lemma no_partner entries names a b c : look_up entries a b = Some c -> listed_name names b ->
  forallb (fun '(a', b, _) => negb ((a' =? a)%N && is_listed_name names b)) entries = true -> False.
Proof.
  intros found%look_up_in one all. apply (proj1 (forallb_forall _ _) all) in found.
  now rewrite one, N.eqb_refl in found.
Qed.

(** ** Tactics *)

(** For a member that has nothing to do with the action. *)
Ltac other_member :=
  let listed := fresh in
  constructor; lazy beta iota; intro listed; first [discriminate listed | exfalso; refute_member listed].
Ltac skip_member := refine (tracks_later _ _ _ _ _ _ _); [other_member|].
Tactic Notation "this_member" uconstr(made) :=
  refine (tracks_this _ _ _ _ _ _ _ _);
  [lazymatch goal with |- tracks ?inside (@same ?T ?sorted ?e ?d) _ =>
     refine (@tracks_label _ inside T sorted made e d _)
   end; lazymatch goal with |- context [Writing ?v] => exact (same_writing v) | _ => intros ? ?; congruence end|].

Ltac confine :=
  lazymatch goal with
  | |- confined ?A ?keys ?x =>
      lazymatch eval hnf in x with
      | Rec ?X ?E =>
          lazymatch goal with kept : keep_to _ _ E |- _ => refine (confined_constant keys X kept _); find_variable end
      | ?y => change (confined A keys y); progress cbn [confined]; confine
      end
  | |- _ /\ _ => split; confine
  | |- communication_closed _ => assumption
  | |- forall _, _ => intro; confine
  | |- _ => find_variable
  end.

Ltac show_kept := repeat (apply Forall_cons; [confine|]); apply Forall_nil.

Ltac show_apart entries names :=
  let listed := fresh in let named := fresh in let both := fresh in let entry := fresh in
  intros ? ? ? [_ listed] named both; destruct both as [? ? ? entry|? ? ? ? entry]; try discriminate named;
  open_sets; each_member listed; inversion listed; subst; exact (no_partner entries names _ _ _ entry named eq_refl).
