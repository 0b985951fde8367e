(** * When it is evident that a process is resolved, or never ends at once

    The kernel reads both facts off the text of a process (src/kernel/term/nature.rs), helped by theorems in scope
    (src/kernel/rules/evidence.rs). Here is a lemma for each of its inferences. *)

From Pipa Require Export Nature Congruence.

Section Evident.
Context {signature : Signature}.
Implicit Types x y h k n : process.

(** ** Equal processes. A recursion constant has the nature of its right side, by RDP. *)

Lemma resolved_through x y : x == y -> resolved y -> resolved x.
Proof. now intros ->. Qed.

Lemma never_ends_through x y : x == y -> never_ends y -> never_ends x.
Proof. now intros ->. Qed.

Lemma toss_first x y : x ⊕[1] y == x.
Proof. intros f _. rewrite mean_toss, clamp_id by easy. ring. Qed.

Lemma toss_second x y : x ⊕[0] y == y.
Proof. intros f _. rewrite mean_toss, clamp_id by easy. ring. Qed.

Lemma toss_same x p : x ⊕[p] x == x.
Proof. intros f _. rewrite mean_toss. ring. Qed.

(** ** Resolved *)

Lemma resolved_single x h : (forall f, mean x f = f h) -> resolved x.
Proof.
  intros single. apply resolved_through with (Resolved h); [intros f _; now rewrite mean_resolved|].
  apply resolved_outcomes. now intros ? ? ->%outcome_resolved ->%outcome_resolved.
Qed.

(** Replaces each resolved operand by a head. The whole then has one outcome. *)
Local Ltac by_heads :=
  repeat (let same := fresh in intros [? same]%resolved_head; rewrite same; clear same);
  eapply resolved_single; intros f; autorewrite with mean; reflexivity.

Lemma resolved_do alpha : resolved (Do alpha). Proof. by_heads. Qed.
Lemma resolved_eps : resolved eps. Proof. by_heads. Qed.
Lemma resolved_sum D (x : D -> process) : resolved (Sum D x). Proof. by_heads. Qed.
Lemma resolved_alt x y : resolved x -> resolved y -> resolved (x ⊞ y). Proof. by_heads. Qed.
Lemma resolved_merge x y : resolved x -> resolved y -> resolved (x ∥ y). Proof. by_heads. Qed.
Lemma resolved_left_merge x y : resolved x -> resolved y -> resolved (x ⌊ y). Proof. by_heads. Qed.
Lemma resolved_comm_merge x y : resolved x -> resolved y -> resolved (x ∣ y). Proof. by_heads. Qed.
Lemma resolved_term x : resolved x -> resolved (Term x). Proof. by_heads. Qed.
Lemma resolved_guard phi x : resolved x -> resolved (phi :-> x). Proof. by_heads. Qed.
Lemma resolved_encap H x : resolved x -> resolved (Encap H x). Proof. by_heads. Qed.
Lemma resolved_hide H x : resolved x -> resolved (Hide H x). Proof. by_heads. Qed.
Lemma resolved_eval rho x : resolved x -> resolved (Eval rho x). Proof. by_heads. Qed.

Lemma resolved_seq x y : resolved x -> resolved y -> resolved (x · y).
Proof.
  intros [h ->]%resolved_head [k ->]%resolved_head.
  apply resolved_single
    with (if decide (exists sigma, ends h sigma) then going_on h (Resolved k) k else h · Resolved k).
  intros f. autorewrite with mean. now destruct (decide _).
Qed.

Lemma resolved_prefix x y : resolved x -> never_ends x -> resolved (x · y).
Proof.
  intros [h same]%resolved_head. rewrite same, never_ends_outcomes. intros going.
  apply resolved_single with (h · y). intros f. rewrite mean_seq, mean_resolved, decide_false; [reflexivity|].
  intros [sigma ending]. apply (going h sigma); [now apply outcome_resolved | assumption].
Qed.

Lemma resolved_toss_first x p y : p = 1 -> resolved x -> resolved (x ⊕[p] y).
Proof. intros ->. now rewrite toss_first. Qed.

Lemma resolved_toss_second x p y : p = 0 -> resolved y -> resolved (x ⊕[p] y).
Proof. intros ->. now rewrite toss_second. Qed.

Lemma resolved_toss_same x p : resolved x -> resolved (x ⊕[p] x).
Proof. now rewrite toss_same. Qed.

(** ** Never ends at once *)

(** Takes an outcome of the whole apart, into outcomes of the operands. *)
Local Ltac by_outcomes :=
  rewrite !never_ends_outcomes; intros; intros ending;
  match goal with found : outcome _ _ |- _ => autorewrite with outcome in found; decompose [ex and or] found end;
  subst; cbn [ends] in ending; unfold not in *; intuition eauto 2.

Lemma never_ends_do alpha : never_ends (Do alpha). Proof. by_outcomes. Qed.
Lemma never_ends_alt x y : never_ends x -> never_ends y -> never_ends (x ⊞ y). Proof. by_outcomes. Qed.
Lemma never_ends_merge_left x y : never_ends x -> never_ends (x ∥ y). Proof. by_outcomes. Qed.
Lemma never_ends_merge_right x y : never_ends y -> never_ends (x ∥ y). Proof. by_outcomes. Qed.
Lemma never_ends_left_merge x y : never_ends (x ⌊ y). Proof. by_outcomes. Qed.
Lemma never_ends_comm_merge x y : never_ends (x ∣ y). Proof. by_outcomes. Qed.
Lemma never_ends_term x : never_ends x -> never_ends (Term x). Proof. by_outcomes. Qed.
Lemma never_ends_guard phi x : never_ends x -> never_ends (phi :-> x). Proof. by_outcomes. Qed.
Lemma never_ends_false phi x : (forall sigma, ~ phi sigma) -> never_ends (phi :-> x). Proof. by_outcomes. Qed.
Lemma never_ends_encap H x : never_ends x -> never_ends (Encap H x). Proof. by_outcomes. Qed.
Lemma never_ends_hide H x : never_ends x -> never_ends (Hide H x). Proof. by_outcomes. Qed.
Lemma never_ends_eval rho x : never_ends x -> never_ends (Eval rho x). Proof. by_outcomes. Qed.
Lemma never_ends_toss x p y : never_ends x -> never_ends y -> never_ends (x ⊕[p] y). Proof. by_outcomes. Qed.

Lemma never_ends_toss_first x p y : p = 1 -> never_ends x -> never_ends (x ⊕[p] y).
Proof. intros ->. now rewrite toss_first. Qed.

Lemma never_ends_toss_second x p y : p = 0 -> never_ends y -> never_ends (x ⊕[p] y).
Proof. intros ->. now rewrite toss_second. Qed.

Lemma never_ends_sum D (x : D -> process) : (forall d, never_ends (x d)) -> never_ends (Sum D x).
Proof.
  intros all. apply never_ends_outcomes. intros n sigma ->%outcome_sum (d & h & found & ending)%ends_sum_head.
  now apply (proj1 (never_ends_outcomes _) (all d) h sigma).
Qed.

Lemma seq_ends x y n sigma : outcome (x · y) n -> ends n sigma ->
  exists h k, outcome x h /\ outcome y k /\ ends h sigma /\ ends k sigma.
Proof.
  intros (h & found & rest)%outcome_seq. destruct (decide _); [|now subst].
  destruct rest as (k & ? & ->). intros [[]|[]]. now exists h, k.
Qed.

Lemma never_ends_seq_left x y : never_ends x -> never_ends (x · y).
Proof.
  rewrite !never_ends_outcomes. intros going n sigma found (h & k & ? & ? & ? & ?)%(seq_ends x y n sigma found).
  now apply (going h sigma).
Qed.

Lemma never_ends_seq_right x y : never_ends y -> never_ends (x · y).
Proof.
  rewrite !never_ends_outcomes. intros going n sigma found (h & k & ? & ? & ? & ?)%(seq_ends x y n sigma found).
  now apply (going k sigma).
Qed.

(** ** The summands of a sum that never ends at once *)

Lemma never_ends_summands x y : never_ends (x ⊞ y) -> never_ends x /\ never_ends y.
Proof.
  rewrite !never_ends_outcomes. intros going. destruct (outcome_exists x) as [h ?], (outcome_exists y) as [k ?].
  split; intros n sigma found ending; [apply (going (n ⊞ k) sigma) | apply (going (h ⊞ n) sigma)];
    rewrite ?outcome_alt; cbn [ends]; eauto.
Qed.

Lemma never_ends_first_summand x y : never_ends (x ⊞ y) -> never_ends x.
Proof. now intros []%never_ends_summands. Qed.

Lemma never_ends_second_summand x y : never_ends (x ⊞ y) -> never_ends y.
Proof. now intros []%never_ends_summands. Qed.

End Evident.
