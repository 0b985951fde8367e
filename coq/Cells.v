(** * Conditions on weights, cell by cell

    A probability is 0, or 1, or [x / (1 + x)] for a positive [x]. That splits the unit cube into cells. In each, a weight
    is a quotient of polynomials in positive variables, and its sign is plain if all coefficients agree. This settles
    what the axioms for tosses give rise to, also where a denominator vanishes. src/coq/cells.rs computes the same. *)

From Coq Require Import Bool ZArith QArith Lia Lqa.
From Pipa Require Export Rationals Notation.
#[local] Open Scope Qc_scope.

Definition ratio (n : Z) (d : positive) : Qc := Q2Qc (Qmake n d).
Definition is_less (p q : Qc) : bool := match p ?= q with Lt => true | _ => false end.
Definition is_at_most (p q : Qc) : bool := match p ?= q with Gt => false | _ => true end.
Definition is_equal (p q : Qc) : bool := match p ?= q with Eq => true | _ => false end.
Definition of_sign (sign : comparison) : Z := match sign with Lt => -1 | Eq => 0 | Gt => 1 end.
Definition signum (p : Qc) : Qc := ratio (of_sign (p ?= 0)) 1.

Lemma is_less_iff p q : is_less p q = true <-> p < q.
Proof. unfold is_less. rewrite Qclt_alt. now destruct (p ?= q). Qed.

Lemma is_at_most_iff p q : is_at_most p q = true <-> p <= q.
Proof. unfold is_at_most. rewrite Qcle_alt. now destruct (p ?= q). Qed.

Lemma is_equal_iff p q : is_equal p q = true <-> p = q.
Proof. unfold is_equal. rewrite Qceq_alt. now destruct (p ?= q). Qed.

Inductive weight :=
| Weight (i : nat) | Ratio (n : Z) (d : positive) | Opposite (a : weight) | Signum (a : weight)
| Added (a b : weight) | Subtracted (a b : weight) | Multiplied (a b : weight) | Divided (a b : weight).

Inductive formula :=
| Truth (b : bool) | Less (a b : weight) | AtMost (a b : weight) | Equal (a b : weight) | Negation (f : formula)
| Conjunction (f g : formula) | Disjunction (f g : formula) | Implication (f g : formula) | Equivalent (f g : formula).

Module Cells.

Fixpoint weigh (ps : list Qc) (w : weight) : Qc :=
  match w with
  | Weight i => nth i ps 0
  | Ratio n d => ratio n d
  | Opposite a => - weigh ps a
  | Signum a => signum (weigh ps a)
  | Added a b => weigh ps a + weigh ps b
  | Subtracted a b => weigh ps a - weigh ps b
  | Multiplied a b => weigh ps a * weigh ps b
  | Divided a b => weigh ps a / weigh ps b
  end.

Fixpoint truth (ps : list Qc) (f : formula) : bool :=
  match f with
  | Truth b => b
  | Less a b => is_less (weigh ps a) (weigh ps b)
  | AtMost a b => is_at_most (weigh ps a) (weigh ps b)
  | Equal a b => is_equal (weigh ps a) (weigh ps b)
  | Negation f => negb (truth ps f)
  | Conjunction f g => andb (truth ps f) (truth ps g)
  | Disjunction f g => orb (truth ps f) (truth ps g)
  | Implication f g => implb (truth ps f) (truth ps g)
  | Equivalent f g => Bool.eqb (truth ps f) (truth ps g)
  end.

(** ** Polynomials. [Horner a b] is [a], which lacks the first variable, plus that variable times [b]. *)

Inductive poly := Whole (n : Z) | Horner (a b : poly).

Definition whole (n : Z) : Qc := ratio n 1.

Fixpoint at_point (xs : list Qc) (p : poly) : Qc :=
  match p with Whole n => whole n | Horner a b => at_point (tl xs) a + hd 1 xs * at_point xs b end.

Definition horner a b := match a, b with Whole n, Whole 0 => a | _, _ => Horner a b end.
Fixpoint shift n p := match p with Whole m => Whole (n + m) | Horner a b => Horner (shift n a) b end.
Fixpoint scale n p := match p with Whole m => Whole (n * m) | Horner a b => horner (scale n a) (scale n b) end.

Fixpoint plus p q :=
  match p, q with
  | Whole n, _ => shift n q
  | _, Whole n => shift n p
  | Horner a b, Horner c d => horner (plus a c) (plus b d)
  end.

Fixpoint times p q :=
  match p with
  | Whole n => scale n q
  | Horner a b =>
      let fix by_a q := match q with Whole n => horner (scale n a) (Whole 0) | Horner c d => horner (times a c) (by_a d) end in
      plus (by_a q) (horner (Whole 0) (times b q))
  end.

Lemma whole_plus n m : whole (n + m) = whole n + whole m.
Proof. unfold whole, ratio. to_Q. unfold Qeq. cbn. lia. Qed.

Lemma whole_times n m : whole (n * m) = whole n * whole m.
Proof. unfold whole, ratio. to_Q. reflexivity. Qed.

Lemma whole_zero : whole 0 = 0. Proof. reflexivity. Qed.
Lemma whole_one : whole 1 = 1. Proof. reflexivity. Qed.
Lemma whole_minus_one : whole (-1) = - (1). Proof. now apply Qc_is_canon. Qed.

Lemma at_horner xs a b : at_point xs (horner a b) = at_point (tl xs) a + hd 1 xs * at_point xs b.
Proof. destruct a, b as [[]|]; cbn [horner at_point]; rewrite ?whole_zero; ring. Qed.

Lemma at_shift n p : forall xs, at_point xs (shift n p) = whole n + at_point xs p.
Proof. induction p; intros; cbn [shift at_point]; [apply whole_plus | rewrite IHp1; ring]. Qed.

Lemma at_scale n p : forall xs, at_point xs (scale n p) = whole n * at_point xs p.
Proof. induction p; intros; cbn [scale at_point]; [apply whole_times | rewrite at_horner, IHp1, IHp2; ring]. Qed.

Lemma at_plus p : forall q xs, at_point xs (plus p q) = at_point xs p + at_point xs q.
Proof.
  induction p; intros; cbn [plus]; [apply at_shift|].
  destruct q; [rewrite at_shift | rewrite at_horner, IHp1, IHp2]; cbn [at_point]; ring.
Qed.

Lemma at_times p : forall q xs, at_point xs (times p q) = at_point xs p * at_point xs q.
Proof.
  induction p as [|a IHa b IHb]; intros; cbn [times]; [apply at_scale|]. rewrite at_plus, at_horner, IHb.
  match goal with |- at_point xs ?part + _ = _ => assert (at_point xs part = at_point (tl xs) a * at_point xs q) as -> end.
  - induction q as [|c _ d IH]; rewrite at_horner, ?at_scale, ?IHa, ?IH; cbn [at_point]; rewrite ?whole_zero; ring.
  - cbn [at_point]. rewrite whole_zero. ring.
Qed.

(** ** Signs *)

Definition with_some {A B} (x : option A) (f : A -> option B) := match x with Some a => f a | None => None end.
Local Notation "a <- x ;; y" := (with_some x (fun a => y)) (at level 61, x at next level, right associativity).

Fixpoint sign p : option comparison :=
  match p with
  | Whole n => Some (n ?= 0)%Z
  | Horner a b => s <- sign a;; t <- sign b;;
      match s, t with Eq, _ => Some t | _, Eq | Lt, Lt | Gt, Gt => Some s | _, _ => None end
  end.

Definition ordered (s : comparison) (p q : Qc) : Prop := match s with Eq => p = q | Lt => p < q | Gt => q < p end.
Definition all_positive := Forall (fun x => 0 < x).

Lemma ordered_compare s p q : ordered s p q -> (p ?= q) = s.
Proof. destruct s; [apply Qceq_alt | apply Qclt_alt | apply Qcgt_alt]. Qed.

Lemma whole_sign n : ordered (n ?= 0)%Z (whole n) 0.
Proof. unfold whole, ratio. destruct n; cbn [Z.compare ordered]; to_Q; reflexivity. Qed.

Lemma sign_sound p : forall xs s, all_positive xs -> sign p = Some s -> ordered s (at_point xs p) 0.
Proof.
  induction p as [n|a IHa b IHb]; intros xs s inner; cbn [sign at_point]; [intros [= <-]; apply whole_sign|].
  assert (all_positive (tl xs) /\ 0 < hd 1 xs) as [rest first] by (destruct inner; repeat split; auto; constructor).
  destruct (sign a) as [t|], (sign b) as [u|]; try easy.
  specialize (IHa _ _ rest eq_refl). specialize (IHb _ _ inner eq_refl).
  destruct t, u; intros [= <-]; cbn [ordered] in *; qnra.
Qed.

(** ** Fractions *)

Definition fraction := (poly * poly)%type.
Definition stands xs (f : fraction) (p : Qc) := 0 < at_point xs (snd f) /\ at_point xs (fst f) = p * at_point xs (snd f).

Definition integer n : fraction := (Whole n, Whole 1).
Definition negated (f : fraction) := (scale (-1) (fst f), snd f).
Definition sum (f g : fraction) := (plus (times (fst f) (snd g)) (times (fst g) (snd f)), times (snd f) (snd g)).
Definition product (f g : fraction) := (times (fst f) (fst g), times (snd f) (snd g)).
Definition inverse (f : fraction) s :=
  match s with Eq => integer 0 | Gt => (snd f, fst f) | Lt => (scale (-1) (snd f), scale (-1) (fst f)) end.

Section Fractions.
Variable xs : list Qc.
Hypothesis inner : all_positive xs.

Lemma stands_ratio n d : stands xs (Whole n, Whole (Zpos d)) (ratio n d).
Proof. split; [apply (whole_sign (Zpos d))|]. cbn [at_point fst snd]. unfold whole, ratio. to_Q. unfold Qeq. cbn. lia. Qed.

Lemma stands_negated f p : stands xs f p -> stands xs (negated f) (- p).
Proof. intros [? equal]. split; [easy|]. cbn [negated fst snd]. rewrite at_scale, whole_minus_one, equal. ring. Qed.

Lemma stands_sum f g p q : stands xs f p -> stands xs g q -> stands xs (sum f g) (p + q).
Proof.
  intros [? one] [? other]. split; cbn [sum fst snd]; rewrite ?at_plus, !at_times, ?one, ?other; [clear one other; qnra | ring].
Qed.

Lemma stands_product f g p q : stands xs f p -> stands xs g q -> stands xs (product f g) (p * q).
Proof.
  intros [? one] [? other]. split; cbn [product fst snd]; rewrite !at_times, ?one, ?other; [clear one other; qnra | ring].
Qed.

Lemma stands_sign f p s : stands xs f p -> sign (fst f) = Some s -> ordered s p 0.
Proof. intros [? equal] known%(sign_sound _ xs); [|easy]. rewrite equal in known. clear equal. destruct s; cbn [ordered] in *; qnra. Qed.

Lemma stands_inverse f p s : stands xs f p -> sign (fst f) = Some s -> stands xs (inverse f s) (/ p).
Proof.
  intros fits known%(stands_sign _ _ _ fits). destruct fits as [? equal], s; cbn [ordered] in known.
  - subst. replace (/ 0) with 0 by now apply Qc_is_canon. apply stands_ratio.
  - split; cbn [inverse fst snd]; rewrite !at_scale, whole_minus_one, equal; clear equal; [qnra | field; qlra].
  - split; cbn [inverse fst snd]; rewrite equal; clear equal; [qnra | field; qlra].
Qed.

End Fractions.

(** ** Evaluation in a cell, which has a fraction for each variable. [None] if the signs do not tell. *)

Fixpoint evaluate (cell : list fraction) (w : weight) : option fraction :=
  match w with
  | Weight i => Some (nth i cell (integer 0))
  | Ratio n d => Some (Whole n, Whole (Zpos d))
  | Opposite a => f <- evaluate cell a;; Some (negated f)
  | Signum a => f <- evaluate cell a;; s <- sign (fst f);; Some (integer (of_sign s))
  | Added a b => f <- evaluate cell a;; g <- evaluate cell b;; Some (sum f g)
  | Subtracted a b => f <- evaluate cell a;; g <- evaluate cell b;; Some (sum f (negated g))
  | Multiplied a b => f <- evaluate cell a;; g <- evaluate cell b;; Some (product f g)
  | Divided a b => f <- evaluate cell a;; g <- evaluate cell b;; s <- sign (fst g);; Some (product f (inverse g s))
  end.

Definition order cell a b := f <- evaluate cell (Subtracted a b);; sign (fst f).
Definition both x y := match x, y with Some false, _ | _, Some false => Some false | Some _, _ => y | None, _ => None end.
Definition denied := option_map negb.

Fixpoint settle (cell : list fraction) (f : formula) : option bool :=
  match f with
  | Truth b => Some b
  | Less a b => s <- order cell a b;; Some match s with Lt => true | _ => false end
  | AtMost a b => s <- order cell a b;; Some match s with Gt => false | _ => true end
  | Equal a b => s <- order cell a b;; Some match s with Eq => true | _ => false end
  | Negation f => denied (settle cell f)
  | Conjunction f g => both (settle cell f) (settle cell g)
  | Disjunction f g => denied (both (denied (settle cell f)) (denied (settle cell g)))
  | Implication f g => denied (both (settle cell f) (denied (settle cell g)))
  | Equivalent f g => x <- settle cell f;; y <- settle cell g;; Some (Bool.eqb x y)
  end.

Section Cell.
Variables (xs ps : list Qc) (cell : list fraction).
Hypotheses (inner : all_positive xs) (lies_in : Forall2 (stands xs) cell ps).

Lemma evaluate_sound w : forall f, evaluate cell w = Some f -> stands xs f (weigh ps w).
Proof.
  induction w; intros f; cbn [evaluate weigh];
    repeat match goal with |- with_some ?x _ = _ -> _ => destruct x eqn:?; cbn [with_some]; [|easy] end; intros [= <-].
  - revert i. induction lies_in; intros []; cbn [nth]; auto; apply stands_ratio.
  - apply stands_ratio.
  - auto using stands_negated.
  - unfold signum. erewrite ordered_compare by eauto using stands_sign. apply stands_ratio.
  - auto using stands_sum.
  - apply stands_sum; auto using stands_negated.
  - auto using stands_product.
  - apply stands_product; auto using stands_inverse.
Qed.

Lemma order_sound a b s : order cell a b = Some s -> (weigh ps a ?= weigh ps b) = s.
Proof.
  unfold order. destruct evaluate eqn:found; [|easy]. intros known. apply evaluate_sound in found.
  apply (stands_sign xs inner _ _ _ found) in known. apply ordered_compare. destruct s; cbn [ordered weigh] in *; qlra.
Qed.

Lemma settle_sound f : match settle cell f with Some b => truth ps f = b | None => True end.
Proof.
  induction f; cbn [settle truth]; unfold is_less, is_at_most, is_equal;
    try (destruct order eqn:known; [now rewrite (order_sound _ _ _ known) | easy]);
    repeat match goal with |- context [settle cell ?f] => destruct (settle cell f) as [[]|], (truth ps f) end; easy.
Qed.

End Cell.

(** ** All cells *)

Definition lifted (f : fraction) : fraction := (horner (fst f) (Whole 0), horner (snd f) (Whole 0)).
Definition places := [integer 0; integer 1; (Horner (Whole 0) (Whole 1), Horner (Whole 1) (Whole 1))].

Fixpoint cells (count : nat) : list (list fraction) :=
  match count with O => [[]] | S fewer => flat_map (fun cell => map (fun f => f :: map lifted cell) places) (cells fewer) end.

Fixpoint probabilities (ps : list Qc) : Prop :=
  match ps with [] => True | p :: rest => probability p /\ probabilities rest end.

Lemma has_place p xs : probability p -> exists x f, 0 < x /\ In f places /\ stands (x :: xs) f p.
Proof.
  intros [[above| <-]%Qcle_lt_or_eq [below|one]%Qcle_lt_or_eq].
  - assert (nonzero : 1 - p <> 0) by qlra. assert (back : p / (1 - p) * (1 - p) = p) by now field.
    assert (0 < p / (1 - p)) by (revert back; generalize (p / (1 - p)); intros; qnra).
    exists (p / (1 - p)). eexists. split; [easy|]. split; [right; right; now left|].
    split; cbn [at_point fst snd hd]; rewrite ?whole_zero, whole_one; [|now field].
    clear back. generalize dependent (p / (1 - p)). intros. qlra.
  - subst. exists 1, (integer 1). split; [easy|]. split; [right; now left | apply stands_ratio].
  - exists 1, (integer 0). split; [easy|]. split; [now left | apply stands_ratio].
  - discriminate one.
Qed.

Lemma has_cell ps : probabilities ps ->
  exists xs cell, all_positive xs /\ In cell (cells (length ps)) /\ Forall2 (stands xs) cell ps.
Proof.
  induction ps as [|p ps IH]; [exists [], []; repeat constructor|]. intros [first (xs & cell & inner & listed & lies_in)%IH].
  destruct (has_place p xs first) as (x & f & ? & ? & ?). exists (x :: xs), (f :: map lifted cell). repeat split.
  - now constructor.
  - apply in_flat_map. exists cell. split; [easy|]. now apply (in_map (fun f => f :: map lifted cell)).
  - constructor; [easy|]. clear - lies_in. induction lies_in; constructor; [|easy].
    unfold stands. cbn [lifted fst snd]. rewrite !at_horner. cbn [at_point tl]. now rewrite whole_zero, Qcmult_0_r, !Qcplus_0_r.
Qed.

Definition holds_in_all count f := forallb (fun cell => match settle cell f with Some true => true | _ => false end) (cells count).

Theorem decided ps f : probabilities ps -> holds_in_all (length ps) f = true -> truth ps f = true.
Proof.
  intros (xs & cell & inner & listed & lies_in)%has_cell all. apply (proj1 (forallb_forall _ _) all) in listed.
  pose proof (settle_sound xs ps cell inner lies_in f). now destruct (settle cell f) as [[]|].
Qed.

End Cells.

(** When Coq compares two terms, it is to unfold these last. On a variable, they unfold to very large terms. *)
#[global] Strategy 100 [Qcplus Qcminus Qcmult Qcdiv Qcopp Qcinv signum is_less is_at_most is_equal].
#[global] Strategy 100 [andb orb negb implb Bool.eqb].

(** The computation is left to [Qed], which would repeat it anyway. *)
Tactic Notation "by_cells" uconstr(weights) uconstr(quoted) uconstr(ranges) :=
  refine (Cells.decided weights quoted ranges _); vm_cast_no_check (eq_refl true).
