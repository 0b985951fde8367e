(** * RSP and fair recursion, in the form in which `pipa export` cites them

    As in the kernel, a system is read off two of its solutions, side by side. [pairs] lists their left sides, each with
    a rank of two numbers. The judgements below say that two processes are one right side, with the first and with the
    second of some pairs for its variables, and that this right side escapes to pairs of [lower] rank. *)

From Coq Require Import ClassicalEpsilon FunctionalExtensionality Lia.
From Pipa Require Import Ranks.
From Pipa Require Export Replay.

Definition ranks := N -> N -> Prop.
Definition anywhere : ranks := fun _ _ => True.
Definition below (major minor : N) : ranks := fun m n => (m < major \/ m <= major /\ n < minor)%N.

Section Pairs.
Context {signature : Signature} {pairs : N -> N -> process -> process -> Prop}.
Implicit Types (x y z : process) (lower : ranks) (stop test : evaluation -> bool).

Record unknown := { major_of : N; minor_of : N; first_of : process; second_of : process }.

Let listed (i : unknown) : Prop := pairs (major_of i) (minor_of i) (first_of i) (second_of i).
Let among lower (i : unknown) : Prop := lower (major_of i) (minor_of i).

(** A toss over states. Only [after] an action may an outcome be a variable. *)
Definition tossed (after : bool) lower x y : Prop := exists u,
  (after = false -> proper u) /\ within listed u /\ escapes (among lower) u /\
  x == instance first_of u /\ y == instance second_of u.

(** A sum, which can terminate where [stop] holds. *)
Definition summed lower stop x y : Prop := exists b,
  (forall sigma, stop sigma = true -> stops b sigma) /\ state_within listed b /\ state_escapes (among lower) b /\
  x == state_instance first_of b /\ y == state_instance second_of b.

Definition solved : Prop := forall major minor x y, pairs major minor x y -> tossed false (below major minor) x y.

Theorem fair_pairs : solved -> forall major minor x y, pairs major minor x y -> x == y.
Proof.
  intros all major minor x y found.
  destruct (choice (fun i u => listed i -> proper u /\ within listed u /\
    escapes (among (below (major_of i) (minor_of i))) u /\
    first_of i == instance first_of u /\ second_of i == instance second_of u)) as [E fine].
  { intros i. destruct (classic (listed i)) as [(u & ? & ?)%all|]; [exists u; auto | now exists (Unknown i)]. }
  assert (closed : system E listed) by (intros i ?%fine; tauto).
  apply (fair_RSP E listed closed) with (s := first_of) (t := second_of) (i := Build_unknown major minor x y);
    try easy; try (intros i ?%fine; tauto).
  apply (no_trap_by_order _ _ (fun j i => among (below (major_of i) (minor_of i)) j)); [|easy|intros i ?%fine; tauto].
  intros [m n ? ?]. revert n first_of0 second_of0. induction (N.lt_wf_0 m) as [m _ falls]. intros n.
  induction (N.lt_wf_0 n) as [n _ stays]. constructor. intros [m' n' ? ?] lower. hnf in lower. cbn in lower.
  destruct (N.eq_dec m' m) as [->|]; [apply stays | apply falls]; lia.
Qed.

Local Ltac witness w :=
  exists w; cbn [proper within escapes instance stops state_within state_escapes state_instance choice_of];
  repeat apply conj; try solve [reflexivity | intuition (auto; try discriminate) | now repeat match goal with
    | same : _ == _ |- _ => rewrite <- same; clear same end].

Lemma tossed_through {after lower x x' y y'} : x == x' -> y == y' -> tossed after lower x' y' -> tossed after lower x y.
Proof. intros left right (u & ?). exists u. now rewrite left, right. Qed.

Lemma summed_through {lower stop x x' y y'} : x == x' -> y == y' -> summed lower stop x' y' -> summed lower stop x y.
Proof. intros left right (b & ?). exists b. now rewrite left, right. Qed.

(** ** Variables *)

Lemma tossed_pair {lower m n x y} : pairs m n x y -> lower m n -> tossed true lower x y.
Proof. intros. witness (Unknown (Build_unknown m n x y)). Qed.

Lemma pair_anywhere {m n x y} : pairs m n x y -> tossed true anywhere x y.
Proof. intros found. now apply (tossed_pair found). Qed.

Lemma pair_falls major minor {m n x y} : pairs m n x y -> (m <? major)%N = true -> tossed true (below major minor) x y.
Proof. intros found ?%N.ltb_lt. apply (tossed_pair found). now left. Qed.

Lemma pair_stays major minor {m n x y} :
  pairs m n x y -> (m <=? major)%N = true -> (n <? minor)%N = true -> tossed true (below major minor) x y.
Proof. intros found ?%N.leb_le ?%N.ltb_lt. apply (tossed_pair found). now right. Qed.

(** ** Tosses *)

Lemma tossed_same {after lower} x : tossed after lower x x.
Proof. witness (Outside (I := unknown) x). Qed.

Lemma tossed_both {after lower x x' y y'} p :
  tossed after lower x x' -> tossed after lower y y' -> tossed after lower (x ⊕[p] y) (x' ⊕[p] y').
Proof. intros (u & ? & ? & ? & ? & ?) (v & ? & ? & ? & ? & ?). witness (Mix u p v). Qed.

Lemma tossed_first {after lower x x' y y'} p :
  tossed after lower x x' -> tossed after anywhere y y' -> 0 < p -> tossed after lower (x ⊕[p] y) (x' ⊕[p] y').
Proof. intros (u & ? & ? & ? & ? & ?) (v & ? & ? & ? & ? & ?) ?. witness (Mix u p v). Qed.

Lemma tossed_second {after lower x x' y y'} p :
  tossed after anywhere x x' -> tossed after lower y y' -> p < 1 -> tossed after lower (x ⊕[p] y) (x' ⊕[p] y').
Proof. intros (u & ? & ? & ? & ? & ?) (v & ? & ? & ? & ? & ?) ?. witness (Mix u p v). Qed.

Lemma tossed_sum {after lower x x' y y'} :
  tossed false lower x x' -> tossed false lower y y' -> tossed after lower (x ⊞ y) (x' ⊞ y').
Proof.
  intros (u & ? & ? & ? & ? & ?) (v & ? & ? & ? & ? & ?).
  destruct (sum_of_sides listed (among lower) u v) as (w & ? & ? & ? & sum); auto.
  exists w. rewrite <- !sum. repeat split; auto using in_alt.
Qed.

Lemma tossed_state {after lower stop x y} : summed lower stop x y -> tossed after lower x y.
Proof. intros (b & ? & ? & ? & ? & ?). witness (State b). Qed.

Lemma tossed_stopping {after lower stop x y} sigma : summed anywhere stop x y -> stop sigma = true -> tossed after lower x y.
Proof. intros (b & ? & ? & ? & ? & ?) ?. witness (State b). right. exists sigma. auto. Qed.

(** ** Summands *)

Definition nowhere : evaluation -> bool := fun _ => false.

Lemma summed_eps {lower} : summed lower (fun _ => true) eps eps.
Proof. witness (Stop (I := unknown)). Qed.

Lemma summed_same {lower} x : summed lower nowhere x x.
Proof. witness (Foreign (I := unknown) x). Qed.

Lemma summed_plus {lower stop stop' x x' y y'} :
  summed lower stop x x' -> summed lower stop' y y' -> summed lower (fun s => stop s || stop' s) (x ⊞ y) (x' ⊞ y').
Proof. intros (b & ? & ? & ? & ? & ?) (c & ? & ? & ? & ? & ?). witness (Plus b c). intros ? []%orb_prop; auto. Qed.

Lemma summed_when {lower stop x y} test :
  summed lower stop x y -> summed lower (fun s => stop s && test s) (holds test :-> x) (holds test :-> y).
Proof. intros (b & ? & ? & ? & ? & ?). witness (When (holds test) b). intros ? []%andb_prop. auto. Qed.

(** A rigid guard is known to hold in what it guards. *)
Lemma summed_given {lower stop x y} (known : bool) : (known = true -> summed lower stop x y) ->
  summed lower (fun s => stop s && known) (holds (fun _ => known) :-> x) (holds (fun _ => known) :-> y).
Proof.
  destruct known; intros inner; [now apply (summed_when (fun _ => true)), inner|].
  apply (summed_through (GC2_computed x) (GC2_computed y)). witness (Foreign (I := unknown) delta).
  now intros ? []%andb_prop.
Qed.

Lemma summed_somewhere {lower stop x y} : summed lower stop x y -> exists stop, summed lower stop x y.
Proof. eauto. Qed.

Lemma summed_any {lower D} {x y : D -> process} :
  (forall d, exists stop, summed lower stop (x d) (y d)) -> summed lower nowhere (Sum D x) (Sum D y).
Proof.
  intros all. destruct (choice (fun d b => state_within listed b /\ state_escapes (among lower) b /\
    x d == state_instance first_of b /\ y d == state_instance second_of b)) as [b fine].
  { intros d. destruct (all d) as (? & b & _ & ?). now exists b. }
  witness (Any D b); try apply Sum_congruence; apply fine.
Qed.

Lemma summed_silent {lower x y} alpha : tossed true lower x y -> summed lower nowhere (Do alpha · x) (Do alpha · y).
Proof. intros (u & ? & ? & ? & ? & ?). witness (Prefix (One alpha) u). Qed.

(** It does one action that is not [tau], and then ends. *)
Fixpoint loud z : Prop :=
  match z with
  | Do Tau => False
  | Do _ => True
  | x ⊞ y => loud x /\ loud y
  | _ :-> x => loud x
  | Sum _ x => forall d, loud (x d)
  | _ => False
  end.

Lemma loud_prefix z : loud z -> exists a, never_silent a /\ z = choice_of a.
Proof.
  induction z; cbn [loud]; try easy.
  - intros. now exists (One alpha).
  - intros [(a & ? & ->)%IHz1 (b & ? & ->)%IHz2]. now exists (Or a b).
  - intros (a & ? & ->)%IHz. now exists (If phi a).
  - intros all. destruct (choice _ (fun d => H d (all d))) as [a fine]. exists (Over D a).
    split; [intro; apply fine|]. cbn. f_equal. extensionality d. apply fine.
Qed.

Lemma summed_loud {lower x y} z : loud z -> tossed true anywhere x y -> summed lower nowhere (z · x) (z · y).
Proof. intros (a & ? & ->)%loud_prefix (u & ? & ? & ? & ? & ?). witness (Prefix a u). Qed.

End Pairs.

Arguments tossed {signature} pairs.
Arguments summed {signature} pairs.
Arguments solved {signature} pairs.
