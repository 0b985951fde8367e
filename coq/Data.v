(** * The data of scripts, and the signature that a script declares

    [Nat] is [N], [Int] is [Z], and [Bool] is [bool], so that closed data computes. Quantifiers and bags do not. *)

From Coq Require Export Bool NArith ZArith.
From Coq Require Import FunctionalExtensionality PropExtensionality Lia ZifyBool ZifyN.
From Pipa Require Export Cells Conditions Alphabet.

(** ** Sorts *)

Class Sorted (T : Type) := { same : T -> T -> bool; same_iff : forall a b, same a b = true <-> a = b }.
Infix "≟" := same (at level 70, no associativity).

#[global] Instance sorted_bool : Sorted bool := Build_Sorted _ Bool.eqb eqb_true_iff.
#[global] Instance sorted_N : Sorted N := Build_Sorted _ N.eqb N.eqb_eq.
#[global] Instance sorted_Z : Sorted Z := Build_Sorted _ Z.eqb Z.eqb_eq.
#[global] Instance sorted_Qc : Sorted Qc := Build_Sorted _ is_equal is_equal_iff.

#[global] Instance sorted_unit : Sorted unit.
Proof. exists (fun _ _ => true). abstract now intros [] []. Defined.

#[global] Instance sorted_pair {A B} {first : Sorted A} {second : Sorted B} : Sorted (A * B).
Proof.
  exists (fun x y => andb (fst x ≟ fst y) (snd x ≟ snd y)).
  abstract (intros [] []; cbn; rewrite andb_true_iff, !same_iff; intuition congruence).
Defined.

Lemma decide_iff P : decide P = true <-> P.
Proof. unfold decide. now destruct ClassicalDescription.excluded_middle_informative. Qed.

Definition for_some (T : Type) (body : T -> bool) : bool := decide (exists x, body x = true).
Definition for_every (T : Type) (body : T -> bool) : bool := decide (forall x, body x = true).

(** A bag is a finite list of members, in which order does not count. It is held as how often each member occurs. *)
Definition count {T : Type} (members : list T) (x : T) : nat := length (filter (fun y => decide (x = y)) members).
Definition bag (T : Set) : Set := {often : T -> nat | exists members, often = count members}.

Section Bags.
Context {T : Set}.

Definition bag_of (members : list T) : bag T := exist _ (count members) (ex_intro _ members eq_refl).
Definition bag_has (b : bag T) (x : T) : bool := (0 <? proj1_sig b x)%nat.

Lemma count_cons (y : T) members x : count (y :: members) x = ((if decide (x = y) then 1 else 0) + count members x)%nat.
Proof. unfold count. cbn. now destruct decide. Qed.

Definition bag_plus (b c : bag T) : bag T.
Proof.
  exists (fun x => proj1_sig b x + proj1_sig c x)%nat. destruct b as [? [one ->]], c as [? [other ->]].
  exists (one ++ other). extensionality x. unfold count. cbn. now rewrite filter_app, app_length.
Defined.

Lemma count_below (members : list T) : forall often, (forall x, often x <= count members x)%nat ->
  exists fewer, often = count fewer.
Proof.
  induction members as [|y rest IH]; intros often below.
  - exists []. extensionality x. specialize (below x). cbn in *. lia.
  - destruct (IH (fun x => often x - if decide (x = y) then 1 else 0)%nat) as [fewer less].
    { intros x. specialize (below x). rewrite count_cons in below. lia. }
    exists (if (often y =? 0)%nat then fewer else y :: fewer). extensionality x. apply equal_f with x in less.
    destruct (often y =? 0)%nat eqn:none; rewrite ?count_cons; destruct (decide (x = y)) eqn:equal;
      try apply -> decide_iff in equal; subst; lia.
Qed.

Definition bag_minus (b c : bag T) : bag T.
Proof.
  exists (fun x => proj1_sig b x - proj1_sig c x)%nat. destruct b as [? [members ->]].
  apply (count_below members). intros x. apply Nat.le_sub_l.
Defined.

#[global] Instance sorted_bag : Sorted (bag T) := Build_Sorted _ (fun b c => decide (b = c)) (fun b c => decide_iff _).

End Bags.

(** ** The communication table. An action's name is a number. *)

Definition table := list (N * N * N).

Fixpoint look_up (entries : table) (a b : N) : option N :=
  match entries with
  | [] => None
  | (a', b', c) :: rest => if andb (a =? a')%N (b =? b')%N then Some c else look_up rest a b
  end.

Definition gives (result : option N) (c : N) : bool := match result with Some d => (d =? c)%N | None => false end.

(** Each entry holds the other way round too, and each two that fit together can be grouped to the right. *)
Definition is_lawful (entries : table) : bool :=
  forallb (fun '(a, b, ab) => andb (gives (look_up entries b a) ab) (forallb (fun '(d, c, all) =>
    if (d =? ab)%N then match look_up entries b c with Some bc => gives (look_up entries a bc) all | None => false end
    else true) entries)) entries.

Lemma look_up_in entries a b c : look_up entries a b = Some c -> In (a, b, c) entries.
Proof.
  induction entries as [|[[a' b'] c'] rest IH]; cbn; [easy|]. destruct (andb _ _) eqn:found; [|auto].
  intros [= ->]. left. repeat f_equal; lia.
Qed.

Lemma gives_some result c : gives result c = true -> result = Some c.
Proof. destruct result; [|easy]. now intros ->%N.eqb_eq. Qed.

Lemma same_option (x y : option N) : (forall c, x = Some c -> y = Some c) -> (forall c, y = Some c -> x = Some c) -> x = y.
Proof. intros forth back. destruct x; [symmetry; auto|]. destruct y; auto. Qed.

Section Lawful.
Variable entries : table.
Hypothesis lawful : is_lawful entries = true.
Let left a b c := match look_up entries a b with Some d => look_up entries d c | None => None end.

Lemma look_up_comm a b : look_up entries a b = look_up entries b a.
Proof.
  apply same_option; intros c found%look_up_in;
    apply (proj1 (forallb_forall _ _) lawful), andb_prop in found; now apply gives_some.
Qed.

Lemma left_turns a b c all : left a b c = Some all -> left c b a = Some all.
Proof.
  unfold left. destruct (look_up entries a b) as [ab|] eqn:first; [|easy]. intros second%look_up_in.
  apply look_up_in, (proj1 (forallb_forall _ _) lawful), andb_prop in first. destruct first as [_ grouped].
  apply (proj1 (forallb_forall _ _) grouped) in second. rewrite N.eqb_refl, (look_up_comm b c) in second.
  destruct (look_up entries c b); [|easy]. rewrite look_up_comm. now apply gives_some.
Qed.

Lemma look_up_assoc a b c : left a b c = match look_up entries b c with Some d => look_up entries a d | None => None end.
Proof.
  transitivity (left c b a); [apply same_option; apply left_turns|].
  unfold left. rewrite (look_up_comm c b). destruct (look_up entries b c); [apply look_up_comm | reflexivity].
Qed.

End Lawful.

(** A variable of a specification is the number of its equation, or else a name with arguments. *)
Inductive keyed {call : Set} := Numbered (n : N) | Called (c : call).
Arguments keyed : clear implicits.

Definition declared entries lawful datum call variable variable_eq variable_sort : Signature := {|
  name := N; value := datum; key := keyed call;
  flexible := variable; flexible_eq := variable_eq; domain := variable_sort;
  gamma := look_up entries; gamma_comm := look_up_comm entries lawful; gamma_assoc := look_up_assoc entries lawful
|}.

(** ** Parts of terms *)

Section Parts.
Context {signature : Signature}.

Definition holds (test : evaluation -> bool) : evaluation -> Prop := fun sigma => test sigma = true.
Definition name_gamma (a b : name) : name := match gamma a b with Some c => c | None => a end.

(** The members of a set. Their data is rigid, so any map will do. *)
Definition just (sigma : evaluation) (alpha : action) : actions := fun l => label_of sigma alpha = Some l.
Definition every_datum (a : name) : actions := fun l => match l with Carrying b _ => a = b | _ => False end.
Definition every_write (v : flexible) : actions := fun l => match l with Writing w _ => v = w | _ => False end.

End Parts.

Infix "∪" := either (at level 47, right associativity).
Notation "∅" := no_actions.

(** ** Tactics for the declarations of a script *)

(** By way of a list, since a split on both values would take quadratic time. *)
Lemma same_number {T} (number : T -> N) all :
  (forall x, nth_error all (N.to_nat (number x)) = Some x) -> forall x y, (number x =? number y)%N = true <-> x = y.
Proof.
  intros listed x y. rewrite N.eqb_eq. split; [intros same | now intros ->].
  generalize (listed x). rewrite same, listed. congruence.
Qed.

Ltac by_numbers number all :=
  exists (fun x y => (number x =? number y)%N); abstract (apply (same_number number all); intros []; reflexivity).

Ltac by_parts test :=
  exists test; abstract (intros [] []; rewrite ?same_iff; split; congruence).

Ltac by_constructors v w := destruct v, w; first [left; reflexivity | right; discriminate].

Ltac by_variables := intros; apply functional_extensionality_dep; intros []; assumption.

(** ** Tactics for side conditions *)

Ltac by_computation := vm_compute; reflexivity.

Ltac same_members :=
  apply functional_extensionality; intro; apply propositional_extensionality; unfold either, no_actions; tauto.

Ltac find_member :=
  lazymatch goal with
  | |- _ \/ _ => first [left; hnf; find_member | right; hnf; find_member]
  | |- _ => reflexivity
  end.

Ltac show_inside := intro; split; [discriminate | hnf; find_member].

Ltac refute_member listed :=
  hnf in listed; lazymatch type of listed with
  | _ \/ _ => destruct listed as [listed|listed]; refute_member listed
  | False => exact listed
  | _ => first [discriminate listed | vm_compute in listed; discriminate listed]
  end.

Ltac show_outside := let listed := fresh in intros ? [_ listed]; refute_member listed.
