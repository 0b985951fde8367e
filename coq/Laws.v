(** * What a certificate may take as known of an atom

    src/coq/certificate writes each of these statements as a formula of Certificate.v, operator for operator. *)

From Coq Require Import Classical FunctionalExtensionality Lia ZifyBool.
From Pipa Require Export Data Certificate.

Module Laws.
Local Infix "==>" := implb (at level 55, right associativity).

Lemma same_refl {T} {sorted : Sorted T} (a : T) : (a ≟ a) = true.
Proof. now apply same_iff. Qed.

Lemma choice T {sorted : Sorted T} (c : bool) (a b : T) :
  (c ==> ((if c then a else b) ≟ a)) && (c || ((if c then a else b) ≟ b)) = true.
Proof. destruct c; cbn; now rewrite same_refl. Qed.

(** ** Numbers *)

Lemma natural n : (0 <=? n)%N = true.
Proof. lia. Qed.

Lemma monus a b : (((b <=? a) ==> (a - b + b =? a)) && ((b <=? a) || (a - b =? 0)))%N = true.
Proof. lia. Qed.

Lemma N_division a b :
  ((a / b * b + a mod b =? a) && (((0 <? b) ==> (a mod b <? b)) && ((0 <? b) || (a / b =? 0))))%N = true.
Proof.
  pose proof (N.div_mod' a b). pose proof (N.mod_lt a b). assert (b = 0 -> a / b = 0)%N by (intros ->; now destruct a).
  generalize dependent (a / b)%N. generalize dependent (a mod b)%N. lia.
Qed.

Lemma Z_division a b :
  ((a / b * b + a mod b =? a) && (((0 <? b) ==> (0 <=? a mod b) && (a mod b <? b)) &&
    (((b <? 0) ==> (a mod b <=? 0) && (b <? a mod b)) && ((b =? 0) ==> (a / b =? 0)))))%Z = true.
Proof.
  pose proof (Z_div_mod_eq_full a b). pose proof (Z.mod_pos_bound a b). pose proof (Z.mod_neg_bound a b).
  assert (b = 0 -> a / b = 0)%Z by (intros ->; apply Zdiv_0_r).
  generalize dependent (a / b)%Z. generalize dependent (a mod b)%Z. lia.
Qed.

(** ** Weights *)

Local Open Scope Qc_scope.

Lemma range p : probability p -> is_at_most 0 p && is_at_most p 1 = true.
Proof. now rewrite andb_true_iff, !is_at_most_iff. Qed.

Lemma fraction n d : is_equal (ratio n d * ratio (Zpos d) 1) (ratio n 1) = true.
Proof. apply is_equal_iff. symmetry. apply (Cells.stands_ratio [] n d). Qed.

Lemma quotient a b : (is_equal b 0 ==> is_equal (a / b) 0) && (is_equal b 0 || is_equal (a / b * b) a) = true.
Proof.
  destruct (is_equal b 0) eqn:zero; cbn [implb orb andb]; rewrite ?andb_true_r; apply is_equal_iff.
  - apply is_equal_iff in zero as ->. unfold Qcdiv. replace (/ 0) with 0 by now apply Qc_is_canon. ring.
  - field. intros ?%is_equal_iff. congruence.
Qed.

Lemma sign a : (is_less a 0 ==> is_equal (signum a) (ratio (-1) 1)) &&
  ((is_equal a 0 ==> is_equal (signum a) 0) && (is_less 0 a ==> is_equal (signum a) 1)) = true.
Proof.
  unfold signum, is_less. unfold is_equal at 2.
  replace (0 ?= a) with (CompOpp (a ?= 0)) by apply QArith_base.Qcompare_antisym.
  now destruct (a ?= 0).
Qed.

(** ** Quantifiers. The value that settles one is there to be named, if its sort has any. *)

Lemma some_instance T body x : body x ==> for_some T body = true.
Proof. destruct (body x) eqn:holds; [apply decide_iff; eauto | easy]. Qed.

Lemma every_instance T body x : for_every T body ==> body x = true.
Proof. destruct for_every eqn:holds; [|easy]. exact (proj1 (decide_iff _) holds x). Qed.

Lemma some_witness T body (any : T) : exists x, for_some T body ==> body x = true.
Proof. destruct for_some eqn:holds; [exact (proj1 (decide_iff _) holds) | now exists any]. Qed.

Lemma every_witness T body (any : T) : exists x, body x ==> for_every T body = true.
Proof.
  destruct (classic (forall x, body x = true)) as [all|[x fails]%not_all_ex_not].
  - exists any. rewrite all. now apply decide_iff.
  - exists x. now destruct (body x).
Qed.

(** ** Bags, by how often they hold a value *)

Local Open Scope N_scope.

Definition often (T : Set) (b : bag T) (x : T) : N := N.of_nat (proj1_sig b x).

Lemma has T b x : Bool.eqb (bag_has b x) (0 <? often T b x) = true.
Proof. unfold bag_has, often. lia. Qed.

Lemma empty T x : (often T (bag_of []) x =? 0) = true.
Proof. reflexivity. Qed.

Lemma listed (T : Set) {sorted : Sorted T} y rest x :
  let all := often T (bag_of (y :: rest)) x in let others := often T (bag_of rest) x in
  ((x ≟ y) ==> (all =? others + 1)) && ((x ≟ y) || (all =? others)) = true.
Proof.
  unfold often. cbn [bag_of proj1_sig]. rewrite count_cons.
  replace (decide (x = y)) with (x ≟ y) by (apply eq_true_iff_eq; now rewrite decide_iff, same_iff).
  destruct (x ≟ y); lia.
Qed.

Lemma plus T b c x : (often T (bag_plus b c) x =? often T b x + often T c x) = true.
Proof. unfold often. cbn [bag_plus proj1_sig]. lia. Qed.

Lemma minus T b c x : let left := often T (bag_minus b c) x in let fits := often T c x <=? often T b x in
  (fits ==> (left + often T c x =? often T b x)) && (fits || (left =? 0)) = true.
Proof. unfold often. cbn [bag_minus proj1_sig]. lia. Qed.

Lemma same_bag (T : Set) (b c : bag T) x : (b ≟ c) ==> (often T b x =? often T c x) = true.
Proof. destruct (b ≟ c) eqn:equal; [|easy]. apply same_iff in equal as ->. apply N.eqb_refl. Qed.

Lemma same_member (T : Set) {sorted : Sorted T} b x y : (x ≟ y) ==> (often T b x =? often T b y) = true.
Proof. destruct (x ≟ y) eqn:equal; [|easy]. apply same_iff in equal as ->. apply N.eqb_refl. Qed.

Lemma other_bag (T : Set) (b c : bag T) (any : T) : exists x, (often T b x =? often T c x) ==> (b ≟ c) = true.
Proof.
  destruct (classic (forall x, often T b x = often T c x)) as [all|[x fails]%not_all_ex_not];
    [exists any | exists x; lia].
  replace c with b; [now rewrite same_refl, implb_true_r|]. apply eq_sig_hprop; [intros; apply proof_irrelevance|].
  extensionality value. apply Nnat.Nat2N.inj, all.
Qed.

End Laws.

#[global] Strategy 100 [Laws.often for_some for_every bag_has bag_of bag_plus bag_minus].
