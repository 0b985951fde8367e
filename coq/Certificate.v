(** * Certificates for conditions on data and on weights

    A condition is read as a formula about polynomials in atoms. An atom is any term: what is known of it comes from
    the facts of Laws.v. A certificate splits the facts and the negated condition into cases, and in each adds up
    inequalities to one that is absurd. Checking it is a computation, with no search. *)

From Coq Require Import Bool NArith ZArith QArith Lia Lqa.
From Pipa Require Export Cells.
#[local] Open Scope Qc_scope.

Module C.
Import Cells.

Inductive kind := IsNat | IsInt | IsWeight | IsBool.
Inductive atom := ANat (n : N) | AInt (z : Z) | AWeight (q : Qc) | ABool (b : bool).

Inductive natural := NAtom (i : nat) | NNumber (n : N) | NPlus (a b : natural) | NTimes (a b : natural).
Inductive integer :=
| ZAtom (i : nat) | ZNumber (n : Z) | ZPlus (a b : integer) | ZTimes (a b : integer)
| ZMinus (a b : integer) | ZOpp (a : integer).
Inductive rational :=
| QAtom (i : nat) | QNumber (n : Z) | QPlus (a b : rational) | QTimes (a b : rational)
| QMinus (a b : rational) | QOpp (a : rational) | NCast (a : natural) | ZCast (a : integer).

Inductive relation := Below | UpTo | Same.
Inductive formula :=
| Always (b : bool) | BAtom (i : nat) | Not (f : formula)
| And (f g : formula) | Or (f g : formula) | Implies (f g : formula) | Iff (f g : formula)
| NCompare (r : relation) (a b : natural) | ZCompare (r : relation) (a b : integer)
| QCompare (r : relation) (a b : rational).

(** ** What a formula means. This unfolds to the condition as it is written. *)

Fixpoint pick (atoms : list atom) (i : nat) : atom :=
  match atoms with [] => AWeight 1 | a :: rest => match i with O => a | S j => pick rest j end end.

Fixpoint in_N atoms e : N :=
  match e with
  | NAtom i => match pick atoms i with ANat n => n | _ => 0 end
  | NNumber n => n
  | NPlus a b => in_N atoms a + in_N atoms b
  | NTimes a b => in_N atoms a * in_N atoms b
  end%N.

Fixpoint in_Z atoms e : Z :=
  match e with
  | ZAtom i => match pick atoms i with AInt n => n | _ => 0 end
  | ZNumber n => n
  | ZPlus a b => in_Z atoms a + in_Z atoms b
  | ZTimes a b => in_Z atoms a * in_Z atoms b
  | ZMinus a b => in_Z atoms a - in_Z atoms b
  | ZOpp a => - in_Z atoms a
  end%Z.

Fixpoint in_Q atoms e : Qc :=
  match e with
  | QAtom i => match pick atoms i with AWeight q => q | _ => 0 end
  | QNumber n => ratio n 1
  | QPlus a b => in_Q atoms a + in_Q atoms b
  | QTimes a b => in_Q atoms a * in_Q atoms b
  | QMinus a b => in_Q atoms a - in_Q atoms b
  | QOpp a => - in_Q atoms a
  | NCast a => ratio (Z.of_N (in_N atoms a)) 1
  | ZCast a => ratio (in_Z atoms a) 1
  end.

Fixpoint truth atoms f : bool :=
  match f with
  | Always b => b
  | BAtom i => match pick atoms i with ABool b => b | _ => false end
  | Not f => negb (truth atoms f)
  | And f g => andb (truth atoms f) (truth atoms g)
  | Or f g => orb (truth atoms f) (truth atoms g)
  | Implies f g => implb (truth atoms f) (truth atoms g)
  | Iff f g => Bool.eqb (truth atoms f) (truth atoms g)
  | NCompare r a b => match r with Below => N.ltb | UpTo => N.leb | Same => N.eqb end (in_N atoms a) (in_N atoms b)
  | ZCompare r a b => match r with Below => Z.ltb | UpTo => Z.leb | Same => Z.eqb end (in_Z atoms a) (in_Z atoms b)
  | QCompare r a b =>
      match r with Below => is_less | UpTo => is_at_most | Same => is_equal end (in_Q atoms a) (in_Q atoms b)
  end.

Definition kind_of a := match a with ANat _ => IsNat | AInt _ => IsInt | AWeight _ => IsWeight | ABool _ => IsBool end.

Fixpoint follows atoms (facts : list formula) goal : Prop :=
  match facts with [] => truth atoms goal = true | f :: rest => truth atoms f = true -> follows atoms rest goal end.

Definition valid kinds facts goal := forall atoms, map kind_of atoms = kinds -> follows atoms facts goal.

(** ** The checker *)

(** A sum of monomials, each with its coefficient and the positions of its atoms. *)
Inductive monomials := Zero | Mono (n : Z) (factors : list nat) (rest : monomials).

(** A proof that some polynomial is not negative, or is positive. *)
Inductive witness :=
| Given (i : nat) | Number (n : positive) | Square (p : monomials) | Sum (v w : witness) | Product (v w : witness)
(** [v] and [w] show that a polynomial is 0. So is [p] times it. *)
| Multiple (p : monomials) (v w : witness)
(** [w] bounds [g] times the whole number [p] from below, by more than [-g]. *)
| Rounded (g : positive) (p : monomials) (w : witness).

(** What a case adds goes to the front of the claims. [Done] stands for a case that does not arise. *)
Inductive certificate :=
| Done | Absurd (w : witness) | Open (i : nat) (c d : certificate) | Cut (p : monomials) (c d : certificate).

Inductive claim := Said (b : bool) (f : formula) | Bound (strict : bool) (p : poly).

Fixpoint variable i := match i with O => Horner (Whole 0) (Whole 1) | S j => Horner (variable j) (Whole 0) end.
Definition opposite := scale (-1).
Definition minus p q := plus p (opposite q).
Definition monomial n := fold_right (fun i => times (variable i)) (Whole n).
Fixpoint expanded p :=
  match p with Zero => Whole 0 | Mono n factors rest => plus (monomial n factors) (expanded rest) end.

Section Checker.
Variable kinds : list kind.
Let kind_at i := nth i kinds IsWeight.

Fixpoint of_natural e :=
  match e with
  | NAtom i => match kind_at i with IsNat => variable i | _ => Whole 0 end
  | NNumber n => Whole (Z.of_N n)
  | NPlus a b => plus (of_natural a) (of_natural b)
  | NTimes a b => times (of_natural a) (of_natural b)
  end.

Fixpoint of_integer e :=
  match e with
  | ZAtom i => match kind_at i with IsInt => variable i | _ => Whole 0 end
  | ZNumber n => Whole n
  | ZPlus a b => plus (of_integer a) (of_integer b)
  | ZTimes a b => times (of_integer a) (of_integer b)
  | ZMinus a b => minus (of_integer a) (of_integer b)
  | ZOpp a => opposite (of_integer a)
  end.

Fixpoint of_rational e :=
  match e with
  | QAtom i => match kind_at i with IsWeight => variable i | _ => Whole 0 end
  | QNumber n => Whole n
  | QPlus a b => plus (of_rational a) (of_rational b)
  | QTimes a b => times (of_rational a) (of_rational b)
  | QMinus a b => minus (of_rational a) (of_rational b)
  | QOpp a => opposite (of_rational a)
  | NCast a => of_natural a
  | ZCast a => of_integer a
  end.

Definition compared (b : bool) r low high : list (list claim) :=
  let up := minus high low in let down := opposite up in
  match r, b with
  | Below, true => [[Bound true up]] | Below, false => [[Bound false down]]
  | UpTo, true => [[Bound false up]] | UpTo, false => [[Bound true down]]
  | Same, true => [[Bound false up; Bound false down]] | Same, false => [[Bound true up]; [Bound true down]]
  end.

(** The ways in which [f] can have the truth value [b]. *)
Definition cases (b : bool) f : list (list claim) :=
  let either x f y g := [[Said x f]; [Said (negb x) f; Said y g]] in
  match f with
  | Always c => if Bool.eqb b c then [[]] else []
  | BAtom i => compared b Below (Whole 0) match kind_at i with IsBool => variable i | _ => Whole 0 end
  | Not f => [[Said (negb b) f]]
  | And f g => if b then [[Said true f; Said true g]] else either false f false g
  | Or f g => if b then either true f true g else [[Said false f; Said false g]]
  | Implies f g => if b then either false f true g else [[Said true f; Said false g]]
  | Iff f g => [[Said true f; Said b g]; [Said false f; Said (negb b) g]]
  | NCompare r x y => compared b r (of_natural x) (of_natural y)
  | ZCompare r x y => compared b r (of_integer x) (of_integer y)
  | QCompare r x y => compared b r (of_rational x) (of_rational y)
  end.

Definition is_whole_atom i := match kind_at i with IsNat | IsInt => true | _ => false end.
Fixpoint is_whole p :=
  match p with Zero => true | Mono _ factors rest => forallb is_whole_atom factors && is_whole rest end.

(** A witness that is faulty shows only that 0 is not negative. *)
Fixpoint shown (claims : list claim) w : bool * poly :=
  let nothing := (false, Whole 0) in
  match w with
  | Given i => match nth_error claims i with Some (Bound strict p) => (strict, p) | _ => nothing end
  | Number n => (true, Whole (Zpos n))
  | Square p => (false, times (expanded p) (expanded p))
  | Sum v w => let (s, p) := shown claims v in let (t, q) := shown claims w in (s || t, plus p q)
  | Product v w => let (s, p) := shown claims v in let (t, q) := shown claims w in (s && t, times p q)
  | Multiple m v w =>
      let (_, p) := shown claims v in let (_, q) := shown claims w in
      match plus p q with Whole 0 => (false, times (expanded m) p) | _ => nothing end
  | Rounded g m w =>
      let (strict, p) := shown claims w in
      match minus p (scale (Zpos g) (expanded m)) with
      | Whole c =>
          if is_whole m && (if strict then c <=? Zpos g else c <? Zpos g)%Z then (false, expanded m) else nothing
      | _ => nothing
      end
  end.

Fixpoint refutes c (claims : list claim) : bool :=
  match c with
  | Done => false
  | Absurd w => match shown claims w with (strict, Whole n) => (if strict then n <=? 0 else n <? 0)%Z | _ => false end
  | Cut p c d =>
      refutes c (Bound false (expanded p) :: claims) && refutes d (Bound true (opposite (expanded p)) :: claims)
  | Open i c d =>
      match nth_error claims i with
      | Some (Said b f) =>
          match cases b f with
          | [] => true
          | [one] => refutes c (one ++ claims)
          | [one; other] => refutes c (one ++ claims) && refutes d (other ++ claims)
          | _ => false
          end
      | _ => false
      end
  end.

End Checker.

(** ** It is sound *)

Lemma whole_opp n : whole (- n) = - whole n.
Proof. change (- n)%Z with (-1 * n)%Z. rewrite whole_times, whole_minus_one. ring. Qed.

Lemma whole_compare n m : (whole n ?= whole m) = (n ?= m)%Z.
Proof.
  unfold whole, ratio, Qccompare. rewrite !this_Q2Qc. unfold Qcompare. cbn [Qnum Qden]. now rewrite !Z.mul_1_r.
Qed.

Lemma whole_less n m : whole n < whole m <-> (n < m)%Z.
Proof. now rewrite Qclt_alt, whole_compare. Qed.

Lemma whole_at_most n m : whole n <= whole m <-> (n <= m)%Z.
Proof. now rewrite Qcle_alt, whole_compare. Qed.

Section Soundness.
Variable atoms : list atom.
Definition worth a :=
  match a with ANat n => whole (Z.of_N n) | AInt n => whole n | AWeight q => q | ABool b => if b then 1 else 0 end.
Local Notation value := (at_point (map worth atoms)).
Local Notation kinds := (map kind_of atoms).

Lemma at_variable i : value (variable i) = worth (pick atoms i).
Proof.
  generalize atoms. induction i; intros [|a rest]; cbn [variable at_point map tl hd pick];
    rewrite ?whole_zero, ?whole_one, ?IHi, ?(IHi [] : at_point [] _ = _); cbn [pick worth]; ring.
Qed.

Lemma kind_picked i : nth i kinds IsWeight = kind_of (pick atoms i).
Proof. generalize atoms. induction i; intros []; cbn; auto. Qed.

Lemma at_opposite p : value (opposite p) = - value p.
Proof. unfold opposite. rewrite at_scale, whole_minus_one. ring. Qed.

Lemma at_minus p q : value (minus p q) = value p - value q.
Proof. unfold minus. now rewrite at_plus, at_opposite. Qed.

Local Ltac at_atom i := rewrite kind_picked; pose proof (at_variable i); now destruct (pick atoms i).

Lemma at_natural e : value (of_natural kinds e) = whole (Z.of_N (in_N atoms e)).
Proof.
  induction e; cbn [of_natural in_N]; [at_atom i | easy | ..];
    rewrite ?at_plus, ?at_times, ?N2Z.inj_add, ?N2Z.inj_mul, ?whole_plus, ?whole_times; congruence.
Qed.

Lemma at_integer e : value (of_integer kinds e) = whole (in_Z atoms e).
Proof.
  induction e; cbn [of_integer in_Z]; [at_atom i | easy | ..]; unfold Z.sub;
    rewrite ?at_minus, ?at_opposite, ?at_plus, ?at_times, ?whole_plus, ?whole_times, ?whole_opp;
    unfold Qcminus; congruence.
Qed.

Lemma at_rational e : value (of_rational kinds e) = in_Q atoms e.
Proof.
  induction e; cbn [of_rational in_Q]; [at_atom i | easy | .. | apply at_natural | apply at_integer];
    rewrite ?at_minus, ?at_opposite, ?at_plus, ?at_times; congruence.
Qed.

Definition above (strict : bool) (x : Qc) := if strict then 0 < x else 0 <= x.
Definition met c := match c with Said b f => truth atoms f = b | Bound strict p => above strict (value p) end.
Definition related r (order : comparison) :=
  match r, order with Below, Lt | UpTo, (Lt | Eq) | Same, Eq => true | _, _ => false end.

Lemma compared_sound r p q : Exists (Forall met) (compared (related r (value p ?= value q)) r p q).
Proof.
  assert (ordered (value p ?= value q) (value p) (value q)) as order.
  { destruct (value p ?= value q) eqn:found; [apply Qceq_alt | apply Qclt_alt | apply Qcgt_alt]; exact found. }
  destruct r, (value p ?= value q); cbn [related compared ordered] in *;
    repeat first [apply Exists_cons_hd; solve [repeat (apply Forall_cons || apply Forall_nil);
      cbn [met above]; rewrite ?at_opposite, at_minus; qlra] | apply Exists_cons_tl].
Qed.

Lemma cases_sound f : Exists (Forall met) (cases kinds (truth atoms f) f).
Proof.
  destruct f; cbn [cases truth].
  3-7: repeat match goal with |- context [truth atoms ?f] => destruct (truth atoms f) eqn:? end; cbn; auto 7.
  - rewrite eqb_reflx. auto.
  - match goal with |- Exists _ (compared ?b _ ?p ?q) => replace b with (related Below (value p ?= value q)) end;
      [apply compared_sound|].
    rewrite kind_picked. pose proof (at_variable i) as picked.
    destruct (pick atoms i) as [| | |[]]; cbn [kind_of]; now rewrite ?picked.
  - generalize (compared_sound r (of_natural kinds a) (of_natural kinds b)).
    rewrite !at_natural, whole_compare, N2Z.inj_compare.
    destruct r; unfold N.ltb, N.leb; rewrite ?N.eqb_compare; now destruct N.compare.
  - generalize (compared_sound r (of_integer kinds a) (of_integer kinds b)). rewrite !at_integer, whole_compare.
    destruct r; unfold Z.ltb, Z.leb; rewrite ?Z.eqb_compare; now destruct Z.compare.
  - generalize (compared_sound r (of_rational kinds a) (of_rational kinds b)). rewrite !at_rational.
    destruct r; unfold is_less, is_at_most, is_equal; now destruct Qccompare.
Qed.

Lemma is_whole_sound p : is_whole kinds p = true -> exists n, value (expanded p) = whole n.
Proof.
  induction p as [|n factors rest IH]; cbn [is_whole expanded]; [now exists 0%Z|]. intros [each [m later]%IH]%andb_prop.
  enough (exists k, value (monomial n factors) = whole k) as [k first]
    by (exists (k + m)%Z; now rewrite at_plus, whole_plus, first, later).
  induction factors as [|i factors more]; [now exists n|]. apply andb_prop in each as [first [k others]%more].
  change (monomial n (i :: factors)) with (times (variable i) (monomial n factors)).
  rewrite at_times, at_variable, others. unfold is_whole_atom in first. rewrite kind_picked in first.
  destruct (pick atoms i); try discriminate; eexists; symmetry; apply whole_times.
Qed.

Lemma above_whole strict n : above strict (whole n) -> if strict then (0 < n)%Z else (0 <= n)%Z.
Proof. destruct strict; [apply (whole_less 0) | apply (whole_at_most 0)]. Qed.

Lemma shown_sound claims w : Forall met claims -> let (strict, p) := shown kinds claims w in above strict (value p).
Proof.
  intros all. assert (nothing : above false (value (Whole 0))) by apply Qcle_refl.
  induction w as [i|n|p|v one w other|v one w other|m v one w other|g m w one]; cbn [shown];
    try destruct (shown kinds claims v) as [s p]; try destruct (shown kinds claims w) as [t q].
  - destruct nth_error as [[]|] eqn:found; trivial. apply nth_error_In in found.
    exact (proj1 (Forall_forall _ _) all _ found).
  - now apply (whole_less 0 (Zpos n)).
  - rewrite at_times. clear. generalize (value (expanded p)). intros. cbn [above]. qnra.
  - rewrite at_plus. clear nothing. destruct s, t; cbn [above orb] in *; qlra.
  - rewrite at_times. clear nothing. destruct s, t; cbn [above andb] in *; qnra.
  - pose proof (at_plus p q (map worth atoms)) as total. destruct (plus p q) as [[]|]; trivial.
    change (0 = value p + value q) in total. assert (value p = 0) as zero by (destruct s, t; cbn [above] in *; qlra).
    rewrite at_times, zero, Qcmult_0_r. apply Qcle_refl.
  - pose proof (at_minus q (scale (Zpos g) (expanded m))) as rest. destruct minus as [c|]; trivial.
    destruct andb eqn:fits; trivial. apply andb_prop in fits as [[n integral]%is_whole_sound small].
    rewrite at_scale, integral in rest. cbn [at_point] in rest.
    replace (value q) with (whole (c + Zpos g * n)) in one by (rewrite whole_plus, whole_times, rest; ring).
    apply above_whole in one. rewrite integral. apply (whole_at_most 0).
    destruct t; [apply Z.leb_le in small | apply Z.ltb_lt in small]; nia.
Qed.

Lemma refutes_sound c : forall claims, refutes kinds c claims = true -> ~ Forall met claims.
Proof.
  induction c as [|w|i c first d second|p c first d second]; cbn [refutes]; intros claims checked all; [easy|..].
  - apply (shown_sound _ w) in all. destruct shown as [strict [n|]]; [|easy]. apply above_whole in all.
    destruct strict; [apply Z.leb_le in checked | apply Z.ltb_lt in checked]; lia.
  - destruct nth_error as [[b f|]|] eqn:found; try easy. apply nth_error_In, (proj1 (Forall_forall _ _) all) in found.
    cbn in found. subst b. destruct (proj1 (Exists_exists _ _) (cases_sound f)) as (case & listed & holds).
    assert (Forall met (case ++ claims)) by now apply Forall_app.
    destruct cases as [|one [|other []]]; try easy; [|apply andb_prop in checked as []];
      repeat destruct listed as [<-|listed]; try easy; solve [eapply first; eassumption | eapply second; eassumption].
  - apply andb_prop in checked as [one other]. destruct (Qclt_le_dec (value (expanded p)) 0).
    + apply (second _ other). constructor; [|easy]. cbn [met above]. rewrite at_opposite. qlra.
    + apply (first _ one). now constructor.
Qed.

End Soundness.

Theorem checked c kinds facts goal :
  refutes kinds c (Said false goal :: map (Said true) facts) = true -> valid kinds facts goal.
Proof.
  intros refuted atoms <-. apply refutes_sound in refuted.
  assert (Forall (met atoms) (map (Said true) facts) -> truth atoms goal = true) as given.
  { intros all. destruct (truth atoms goal) eqn:wrong; [easy|]. destruct refuted. now constructor. }
  clear refuted. induction facts; cbn in *; auto.
Qed.

End C.

(** Coq is to find the condition in the meaning of a formula, and not to compute with either. *)
#[global] Strategy expand [C.pick C.in_N C.in_Z C.in_Q C.truth C.follows C.valid].
#[global] Strategy 100 [N.add N.sub N.mul N.div N.modulo N.eqb N.ltb N.leb].
#[global] Strategy 100 [Z.opp Z.add Z.sub Z.mul Z.div Z.modulo Z.eqb Z.ltb Z.leb].

Tactic Notation "by_certificate" uconstr(certificate) := apply (C.checked certificate); vm_cast_no_check (eq_refl true).
