(** * How an axiom is proved

    The mean of each side of an axiom is a nest of means over the outcomes of its variables. [compare_heads] pairs these
    outcomes off and leaves two heads, whose steps and termination [compare_moves] compares by cases. *)

From Pipa Require Export Bisimilarity Conditions.

Section SeqHead.
Context {signature : Signature}.

(** The head of [x · y], if [x] has become [h] and [y] would become [k]. It hides whether [h] can terminate. *)
Definition seq_head (h y k : process) := if decide (exists sigma, ends h sigma) then going_on h y k else h · y.

Lemma mean_seq_head x y f : mean (x · y) f = mean x (fun h => mean y (fun k => f (seq_head h y k))).
Proof. rewrite mean_seq. apply mean_ext. intros h _. unfold seq_head. destruct (decide _); now rewrite ?mean_const. Qed.

Lemma ends_seq_head h y k sigma : ends (seq_head h y k) sigma <-> ends h sigma /\ ends k sigma.
Proof. unfold seq_head. destruct (decide_spec (exists sigma, ends h sigma)); cbn; firstorder. Qed.

Lemma step_seq_head h y k sigma l n : step (seq_head h y k) sigma l n <->
  (exists x, step h sigma l x /\ n = x · y) \/ ends h sigma /\ step k sigma l n.
Proof. unfold seq_head. destruct (decide_spec (exists sigma, ends h sigma)); cbn; firstorder. Qed.

Lemma equivalent_by_coinduction R x y :
  alike R x y -> (forall h k, R h k -> simulates R h k /\ simulates R k h) -> x == y.
Proof. intros same closed. exact (alike_mono R rooted x y (strong_coinduction R closed) same). Qed.

Lemma alike_union R x y : alike R x y -> alike (union R strong) x y.
Proof. apply alike_mono. now left. Qed.

End SeqHead.

(** Leaves only means of variables. Unlike [autorewrite], it goes under binders. *)
Ltac unfold_means :=
  repeat match goal with
  | |- context [mean eps] => setoid_rewrite mean_eps
  | |- context [mean (Do _)] => setoid_rewrite mean_do
  | |- context [mean (Resolved _)] => setoid_rewrite mean_resolved
  | |- context [mean (_ ⊞ _)] => setoid_rewrite mean_alt
  | |- context [mean (_ · _)] => setoid_rewrite mean_seq_head
  | |- context [mean (_ ∥ _)] => setoid_rewrite mean_merge
  | |- context [mean (_ ⌊ _)] => setoid_rewrite mean_left_merge
  | |- context [mean (_ ∣ _)] => setoid_rewrite mean_comm_merge
  | |- context [mean (Term _)] => setoid_rewrite mean_term
  | |- context [mean (Encap _ _)] => setoid_rewrite mean_encap
  | |- context [mean (Hide _ _)] => setoid_rewrite mean_hide
  | |- context [mean (_ :-> _)] => setoid_rewrite mean_guard
  | |- context [mean (Eval _ _)] => setoid_rewrite mean_eval
  | |- context [mean (_ ⊕[_] _)] => setoid_rewrite mean_toss
  end.

(** Gives a variable the same outcome on both sides, and any outcome if only the left side has it. *)
Ltac pair_outcomes := repeat first [apply mean_ext; intros ? ? | apply mean_constant_on; intros ? ?].

(** From [alike R x y] to [R h k], if the variables come in the same order on both sides. *)
Ltac compare_heads :=
  let f := fresh "f" in let respectful := fresh "respectful" in
  intros f respectful; unfold_means; pair_outcomes; apply respectful; clear f respectful.

Ltac unfold_moves :=
  repeat (cbn [ends step label_of]; match goal with
  | |- context [ends (seq_head _ _ _)] => setoid_rewrite ends_seq_head
  | |- context [step (seq_head _ _ _)] => setoid_rewrite step_seq_head
  end); cbn [ends step label_of].

(** One goal for each way in which a head may have moved. *)
Ltac by_cases :=
  repeat match goal with
  | H : False |- _ => destruct H
  | H : None = Some _ |- _ => discriminate H
  | H : Some _ = Some _ |- _ => injection H as H
  | H : exists _, _ |- _ => destruct H
  | H : _ /\ _ |- _ => destruct H
  | H : _ \/ _ |- _ => destruct H
  | _ => progress subst
  end.

(** Searches for the answering move. [continuations] shows two continuations alike where they are not the same. *)
Ltac find_move continuations :=
  lazymatch goal with
  | |- exists _, _ => eexists; find_move continuations
  | |- _ /\ _ => split; find_move continuations
  | |- _ \/ _ => (left + right); find_move continuations
  | |- alike _ _ _ => solve [reflexivity | continuations]
  | |- _ => (multimatch goal with H : _ |- _ => exact H end) + exact eq_refl + exact I
  end.

(** For [rooted h k], or [simulates] both ways. What it cannot settle is left, one goal for each move. *)
Ltac compare_moves_with continuations :=
  split; (let sigma := fresh "sigma" in intros sigma); unfold_moves; split; intros; by_cases;
  try solve [find_move continuations].

Ltac compare_moves := compare_moves_with fail.

(** For an axiom whose two sides make the very same moves. *)
Ltac same_moves := compare_heads; compare_moves.

(** For an axiom that must hold again after each step. [same] says that its two sides are always [alike R]. *)
Ltac coinduction R same :=
  apply (equivalent_by_coinduction R); [apply same|]; intros ? ? [];
  compare_moves_with ltac:(apply alike_union; (idtac + symmetry); apply same).
