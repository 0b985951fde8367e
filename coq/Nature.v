(** * What it says of the outcomes of a process that it is resolved, or never ends at once *)

From Pipa Require Export Bisimilarity.

Section Nature.
Context {signature : Signature}.
Implicit Types x y h k m : process.

Lemma matches_alt h k m : matches (h ⊞ k) m <-> matches h m /\ matches k m.
Proof.
  split.
  - intros both. split; intros sigma; destruct (both sigma) as [ending steps]; cbn [ends step] in *; auto.
  - intros [first second] sigma. destruct (first sigma), (second sigma). cbn [ends step].
    split; [tauto | intros l x []; auto].
Qed.

Lemma matches_alt_left h k : matches h (h ⊞ k).
Proof. now apply (matches_alt h k). Qed.

Lemma indicator_and (P Q : Prop) : indicator (P /\ Q) = indicator P * indicator Q.
Proof. unfold indicator. destruct (decide_spec (P /\ Q)), (decide_spec P), (decide_spec Q); try tauto; ring. Qed.

Lemma mean_scaled x c f : mean x (fun h => c * f h) = c * mean x f.
Proof.
  transitivity (c * mean x f + 0 * mean x f); [|ring]. rewrite <- mean_linear. apply mean_ext. intros. ring.
Qed.

Lemma mean_indicator_one x (P : process -> Prop) :
  mean x (fun h => indicator (P h)) = 1 -> forall h, outcome x h -> P h.
Proof.
  intros one h found. apply NNPP. revert h found. apply (mean_indicator_zero x (fun h => ~ P h)).
  transitivity (1 * mean x (fun _ => 1) + - (1) * mean x (fun h => indicator (P h))).
  - rewrite <- mean_linear. apply mean_ext. intros h _. unfold indicator.
    destruct (decide_spec (P h)), (decide_spec (~ P h)); try tauto; ring.
  - rewrite one, mean_const. ring.
Qed.

(** If [k] matches an outcome of [x] with the probability p, it matches one of [x ⊞ x] with p². So p is 0 or 1. *)
Lemma resolved_matches x h k : resolved x -> outcome x h -> outcome x k -> matches h k.
Proof.
  intros same found found'. set (below := fun m => indicator (matches m k)).
  assert (square : mean x below = mean x below * mean x below).
  { rewrite (same below) at 1.
    - rewrite mean_alt, <- mean_scaled. apply mean_ext. intros m _. rewrite Qcmult_comm, <- mean_scaled.
      apply mean_ext. intros m' _. unfold below. rewrite <- indicator_and. unfold indicator.
      now rewrite (decide_iff _ _ (matches_alt m m' k)).
    - intros m m' []. unfold below, indicator. rewrite (decide_iff (matches m k) (matches m' k)); [reflexivity|].
      split; intros; etransitivity; eassumption. }
  destruct (Qcmult_integral (mean x below) (mean x below - 1)) as [zero|one].
  - transitivity (mean x below * mean x below - mean x below); [|rewrite <- square]; ring.
  - now destruct (proj1 (mean_indicator_zero x (fun m => matches m k)) zero k found').
  - apply (mean_indicator_one x (fun m => matches m k)); [|assumption].
    transitivity (mean x below - 1 + 1); [fold below | rewrite one]; ring.
Qed.

Theorem resolved_outcomes x : resolved x <-> forall h k, outcome x h -> outcome x k -> rooted h k.
Proof.
  split; [split; now apply resolved_matches with x|].
  intros same. destruct (outcome_exists x) as [h found]. apply alike_within with h; [auto|].
  intros n (k & m & first & second & ->)%outcome_alt. split.
  - transitivity k; [now apply same | apply matches_alt_left].
  - apply matches_alt. split; now apply same.
Qed.

Lemma resolved_head x : resolved x -> exists h, x == Resolved h.
Proof.
  rewrite resolved_outcomes. intros same. destruct (outcome_exists x) as [h found]. exists h.
  apply alike_within with h; [auto | now intros k ->%outcome_resolved].
Qed.

Theorem never_ends_outcomes x : never_ends x <-> forall h sigma, outcome x h -> ~ ends h sigma.
Proof.
  split.
  - intros same h sigma found ending.
    destruct (alike_outcome rooted _ _ (Term h) _ same) as (k & ->%outcome_do & forth & _);
      [apply outcome_term; eauto|].
    now apply (forth sigma).
  - intros going. apply alike_within with delta; [|now intros k ->%outcome_do].
    intros n (h & found & ->)%outcome_term. split; intros sigma; cbn; [easy|]. split; [now apply going | easy].
Qed.

End Nature.
