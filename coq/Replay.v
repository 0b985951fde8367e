(** * The rules in the form in which `pipa export` cites them

    An exported step is a term made of these lemmas and of the rows of Table.v. *)

From Coq Require Import FunctionalExtensionality PropExtensionality Lia.
From Pipa Require Export Axioms Congruence Evident Silent Concurrency Sums Families Cfar Unread Data.
From Pipa Require Export Laws Semantics Notation.

(** ** Side conditions, which are proved in the form [formula = true] *)

Section Conditions.
Context {T : Type} {sorted : Sorted T}.

Lemma from_same (a b : T) : (a ≟ b) = true -> a = b.
Proof. apply same_iff. Qed.

Lemma by_fact {a b : T} {rest} : implb (a ≟ b) rest = true -> a = b -> rest = true.
Proof. intros implied equal%same_iff. now rewrite equal in implied. Qed.

Lemma by_case {a b} : implb a b = true -> a = true -> b = true.
Proof. now intros ? ->. Qed.

Lemma if_same {a b : T} {P : Prop} : (a = b -> P) -> (a ≟ b) = true -> P.
Proof. auto using from_same. Qed.

End Conditions.

Lemma if_either {a b} {P : Prop} : (a = true -> P) -> (b = true -> P) -> orb a b = true -> P.
Proof. destruct a; auto. Qed.

Lemma from_range p : andb (is_at_most 0 p) (is_at_most p 1) = true -> probability p.
Proof. now rewrite andb_true_iff, !is_at_most_iff. Qed.

Lemma range_complement {p} : probability p -> probability (1 - p).
Proof. unfold probability. split; qlra. Qed.

Lemma range_product {p q} : probability p -> probability q -> probability (p * q).
Proof. unfold probability. split; qnra. Qed.

Lemma range_regrouped {p q} : probability p -> probability q -> probability ((1 - p) * q / (1 - p * q)).
Proof.
  intros first second. apply from_range. pose (one := Ratio 1 1).
  pose (w := Divided (Multiplied (Subtracted one (Weight 0)) (Weight 1)) (Subtracted one (Multiplied (Weight 0) (Weight 1)))).
  by_cells [p; q] (Conjunction (AtMost (Ratio 0 1) w) (AtMost w one)) (conj first (conj second I)).
Qed.

Lemma from_less p q : is_less p q = true -> p < q.
Proof. apply is_less_iff. Qed.

Lemma same_weight p q : is_equal p q = true -> p = q.
Proof. apply is_equal_iff. Qed.

Section Replay.
Context {signature : Signature}.
Implicit Types x y z : process.

Lemma tau_outside H : outside Tau H.
Proof. now intros _ []. Qed.

Lemma delta_outside H : outside Delta H.
Proof. easy. Qed.

Lemma outside_empty alpha : outside alpha no_actions.
Proof. intros sigma. destruct label_of; [apply member_no_actions | easy]. Qed.

(** ** Equational logic *)

Lemma by_refl x : x == x.
Proof. reflexivity. Qed.

Lemma by_sym {x y} : x == y -> y == x.
Proof. now symmetry. Qed.

Lemma by_trans {x y z} : x == y -> y == z -> x == z.
Proof. now intros ->. Qed.

Lemma in_alt {x x' y y'} : x == x' -> y == y' -> x ⊞ y == x' ⊞ y'.
Proof. now intros -> ->. Qed.

Lemma in_seq {x x' y y'} : x == x' -> y == y' -> x · y == x' · y'.
Proof. now intros -> ->. Qed.

Lemma in_merge {x x' y y'} : x == x' -> y == y' -> x ∥ y == x' ∥ y'.
Proof. now intros -> ->. Qed.

Lemma in_left_merge {x x' y y'} : x == x' -> y == y' -> x ⌊ y == x' ⌊ y'.
Proof. now intros -> ->. Qed.

Lemma in_comm_merge {x x' y y'} : x == x' -> y == y' -> x ∣ y == x' ∣ y'.
Proof. now intros -> ->. Qed.

Lemma in_toss {x x' p p' y y'} : x == x' -> p = p' -> y == y' -> x ⊕[p] y == x' ⊕[p'] y'.
Proof. intros. now apply Toss_congruence. Qed.

Lemma in_term {x x'} : x == x' -> Term x == Term x'.
Proof. now intros ->. Qed.

Lemma in_encap {H H' x x'} : H = H' -> x == x' -> Encap H x == Encap H' x'.
Proof. now intros -> ->. Qed.

Lemma in_hide {H H' x x'} : H = H' -> x == x' -> Hide H x == Hide H' x'.
Proof. now intros -> ->. Qed.

Lemma in_eval {sigma sigma' x x'} : sigma = sigma' -> x == x' -> Eval sigma x == Eval sigma' x'.
Proof. now intros -> ->. Qed.

Lemma in_guard {phi psi x x'} : (forall s, phi s = psi s) -> x == x' -> holds phi :-> x == holds psi :-> x'.
Proof. now intros ->%functional_extensionality ->. Qed.

Lemma in_data a {e e'} : (forall s, e s = e' s) -> Data a e == Data a e'.
Proof. apply IMP1. Qed.

Lemma in_assign v {e e' : evaluation -> domain v} : (forall s, e s = e' s) -> Assign v e == Assign v e'.
Proof. apply IMP1_assign. Qed.

Lemma in_sum {D} {x y : D -> process} : (forall d, x d == y d) -> Sum D x == Sum D y.
Proof. apply Sum_congruence. Qed.

Lemma in_quantifier {T} (binder : (T -> bool) -> bool) {phi psi} : (forall d, phi d = psi d) -> binder phi = binder psi.
Proof. now intros ->%functional_extensionality. Qed.

Lemma in_just sigma {alpha beta} : Do alpha == Do beta -> just sigma alpha = just sigma beta.
Proof.
  assert (forth : forall a b l, Do a == Do b -> label_of sigma a = Some l -> label_of sigma b = Some l).
  { intros a b l same found.
    destruct (alike_outcome rooted _ _ a _ same) as (k & ->%outcome_do & matched & _); [now apply outcome_do|].
    now destruct (proj2 (matched sigma) l eps) as (? & [] & _). }
  intros same. extensionality l. apply propositional_extensionality. split; now apply forth.
Qed.

Lemma by_same {x y} : x = y -> x == y.
Proof. now intros ->. Qed.

Lemma in_reading {T sigma rho} {e e' : evaluation -> T} : sigma = rho -> (forall s, e s = e' s) -> e sigma = e' rho.
Proof. now intros ->. Qed.

Lemma in_update v {sigma rho} {d d' : domain v} : sigma = rho -> d = d' -> update sigma v d = update rho v d'.
Proof. now intros -> ->. Qed.

(** ** The axioms that look into a condition, for conditions that compute *)

Lemma IMP1_computed {T} {sorted : Sorted T} (e e' : evaluation -> T) s : (forall s, (e s ≟ e' s) = true) -> e s = e' s.
Proof. auto using from_same. Qed.

Definition IMP2_computed := @IMP1_computed bool sorted_bool.

Lemma GC1_computed x : holds (fun _ => true) :-> x == x.
Proof. rewrite <- (GC1 x) at 2. now apply IMP2. Qed.

Lemma GC2_computed x : holds (fun _ => false) :-> x == delta.
Proof. rewrite <- (GC2 x). now apply IMP2. Qed.

Lemma GC6_computed phi psi x : holds phi :-> holds psi :-> x == holds (fun s => andb (phi s) (psi s)) :-> x.
Proof. rewrite GC6. apply IMP2. intros s. symmetry. apply andb_true_iff. Qed.

Lemma GC7_computed phi psi x : resolved x -> holds (fun s => orb (phi s) (psi s)) :-> x == holds phi :-> x ⊞ holds psi :-> x.
Proof. intros sure. rewrite <- GC7 by easy. apply IMP2. intros s. apply orb_true_iff. Qed.

Lemma CM7Da_computed {sorted : Sorted value} a e x b e' y c : gamma a b = Some c ->
  Data a e · x ∣ Data b e' · y == (holds (fun s => e s ≟ e' s) :-> Data c e) · (x ∥ y).
Proof. intros entry. rewrite (CM7Da _ _ _ _ _ _ _ entry). apply in_seq, by_refl. apply IMP2. intros s. symmetry. apply same_iff. Qed.

(** ** The laws of concurrency, with a union as the kernel lists it *)

Lemma either_listed H K : either H K = either H (either K no_actions).
Proof. same_members. Qed.

Lemma CA3_listed H K x : Encap H (Encap K x) == Encap (either H (either K no_actions)) x.
Proof. rewrite <- either_listed. apply CA3. Qed.

Lemma CA4_listed H K x : Hide H (Hide K x) == Hide (either H (either K no_actions)) x.
Proof. rewrite <- either_listed. apply CA4. Qed.

(** No action in [K] communicates. *)
Definition solitary (K : actions) : Prop := forall a b c, member a K -> ~ communicate a b c.

(** ** The rule `unread`, with lists of variables *)

Definition one_of (listed : list flexible) : variables := fun v => In v listed.
Definition everything : variables := fun _ => True.

Definition bounded own (E : key -> process) : Prop := forall hiding X, reads_in own hiding (own hiding X) (E X).

Lemma reads_expose own now x : (forall hiding X, reads_in own hiding (own hiding X) (now X)) ->
  forall hiding V, reads_in own hiding V x -> reads_in own hiding V (expose now x).
Proof.
  assert (still : forall y v, writes y v -> writes (expose now y) v).
  { intros y v. induction y; cbn [writes expose]; try destruct (decide _); tauto. }
  intros bodies. induction x; intros hiding V; cbn [reads_in expose]; try solve [intuition].
  - intros [first rest]. split; [auto|]. apply reads_weaken with (adding hiding V (writes x1)).
    + intros v [|]; [left|right; destruct hiding]; auto.
    + destruct (decide _); auto.
  - intros part. exact (reads_weaken _ _ _ _ _ part (bodies hiding X)).
Qed.

Lemma bounded_exposed own rank E : bounded own E -> bounded own (exposed rank E).
Proof.
  intros bodies hiding X. unfold exposed. generalize (S (rank X)). intros times. revert hiding X.
  induction times; [easy|]. intros. now apply reads_expose.
Qed.

Lemma unread_listed (sigma rho : evaluation) x listed :
  for_all (fun v => sigma v = rho v) listed -> reads (one_of listed) x -> Eval sigma x == Eval rho x.
Proof. intros agreed bound. apply (unread _ _ _ _ bound). intros v. exact (for_all_in _ _ _ v agreed). Qed.

End Replay.

(** ** The order of a measure *)

Definition never_less (_ _ : unit) : bool := false.
Definition first_or {T} (less : T -> T -> bool) (x y : N * T) : bool :=
  orb (fst x <? fst y)%N (andb (fst x ≟ fst y) (less (snd x) (snd y))).

Lemma never_less_founded : well_founded (fun x y => never_less x y = true).
Proof. now constructor. Qed.

Lemma first_or_founded {T} {less : T -> T -> bool} :
  well_founded (fun x y => less x y = true) -> well_founded (fun x y => first_or less x y = true).
Proof.
  intros founded [n t]. revert t. induction (N.lt_wf_0 n) as [n _ lower]. intros t. induction (founded t) as [t _ later].
  constructor. intros [m u] [falls%N.ltb_lt|[stays%from_same falls]%andb_prop]%orb_prop; cbn in *; subst; auto.
Qed.

(** ** Tactics *)

Ltac open_sets := cbv [either no_actions just every_datum every_write label_of] in *.

Ltac each_member listed := repeat lazymatch type of listed with _ \/ _ => destruct listed as [listed|listed] end.

Ltac show_subset := intros ? []; split; [assumption|]; unfold either, no_actions in *; tauto.

Ltac show_disjoint :=
  let one := fresh in let other := fresh in
  intros [] [_ one] [_ other]; open_sets; each_member one; try solve [destruct one | discriminate one];
  inversion one; subst; refute_member other.

Ltac show_solitary :=
  let listed := fresh in let both := fresh in let entry := fresh in
  intros ? ? ? [_ listed] both; destruct both as [? ? ? entry|? ? ? ? entry]; open_sets; each_member listed;
  inversion listed; subst; discriminate entry.

(** The variables of a script are constructors, so no search is needed to tell them apart. *)
Ltac find_variable := hnf; lazymatch goal with
  | |- _ \/ _ => first [left; find_variable | right; find_variable]
  | |- _ /\ _ => split; find_variable
  | |- _ => constructor
  end.

Ltac each_variable listed := hnf in listed; lazymatch type of listed with
  | _ \/ _ => destruct listed as [listed|listed]; each_variable listed
  | _ => destruct listed; find_variable
  end.

Ltac show_member ::= lazymatch goal with
  | |- _ -> _ => let listed := fresh in intro listed; each_variable listed
  | |- _ => find_variable
  end.

(** At a recursion constant, it looks for a hypothesis about the specification. *)
Ltac reads_constant :=
  lazymatch goal with |- reads_in ?needs ?hiding ?V ?x => lazymatch eval hnf in x with Rec ?X ?E =>
    lazymatch goal with known : bounded ?own E |- _ => refine (reads_rec own X E needs hiding V _ known) end
  end end.

Ltac show_bounded := repeat first [reads_unreached | reads_operator | reads_constant].
