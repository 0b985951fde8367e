(** * The ring runs

    Claim 1 would also hold of a ring that does nothing. This file shows that each node of each ring can start, and that
    two nodes with two identities can elect a leader, in a run that takes two rounds and uses each port. *)

From Coq Require Import Arith Lia.
From Pipa Require Import Recursion Ring.

Section Runs.
Context {signature : Signature}.
Implicit Types (x y h : process) (sigma : evaluation) (l : label).

(** The head [h] has a run under [sigma] whose last step is [l]. *)
Inductive can_reach sigma l : process -> Prop :=
| last_step h x : step h sigma l x -> can_reach sigma l h
| next_step h a x k : step h sigma a x -> outcome x k -> can_reach sigma l k -> can_reach sigma l h.

(** With a positive probability, [x] can come to do [l]. *)
Definition may_do l x : Prop := exists h, outcome x h /\ forall sigma, can_reach sigma l h.

(** [x] can do [l] and come to any outcome of [y]. Unlike [step], this keeps to processes as a script writes them. *)
Definition moves sigma l x y : Prop :=
  forall k, outcome y k -> exists h n, outcome x h /\ step h sigma l n /\ outcome n k.

Lemma moves_do sigma l alpha : label_of sigma alpha = Some l -> moves sigma l (Do alpha) eps.
Proof. intros named k found. exists (Do alpha), eps. now rewrite outcome_do. Qed.

Lemma moves_seq sigma l x x' y : moves sigma l x x' -> moves sigma l (x · y) (x' · y).
Proof.
  intros first m (k & found & shape)%outcome_seq. destruct (first k found) as (h & n & start & does & next).
  destruct (outcome_exists y) as [any other].
  exists (if decide (exists rho, ends h rho) then going_on h y any else h · y), (n · y). rewrite !outcome_seq.
  split; [exists h | split; [clear shape | now exists k]]; destruct (decide (exists rho, ends h rho)); cbn; eauto.
Qed.

(** [x] has each step that an outcome of [y] has. *)
Lemma moves_through sigma l x y z :
  (forall k n, outcome y k -> step k sigma l n -> exists h, outcome x h /\ step h sigma l n) ->
  moves sigma l y z -> moves sigma l x z.
Proof.
  intros has inner m found. destruct (inner m found) as (k & n & start & does & next).
  destruct (has k n start does) as (h & ? & ?). eauto.
Qed.

Lemma moves_eps sigma l y z : moves sigma l y z -> moves sigma l (eps · y) z.
Proof.
  apply moves_through. intros k n found does. exists (going_on eps y k). split; [|now right].
  apply outcome_seq. exists eps. rewrite outcome_eps, decide_true by now exists sigma. eauto.
Qed.

Lemma moves_alt sigma l x y z : moves sigma l x z \/ moves sigma l y z -> moves sigma l (x ⊞ y) z.
Proof.
  destruct (outcome_exists x) as [h left], (outcome_exists y) as [k right].
  intros [inner|inner]; revert inner; apply moves_through; intros m n found does;
    [exists (m ⊞ k) | exists (h ⊞ m)]; rewrite outcome_alt; cbn [step]; split; eauto.
Qed.

Lemma moves_toss sigma l x p y z :
  0 < p /\ moves sigma l x z \/ p < 1 /\ moves sigma l y z -> moves sigma l (x ⊕[p] y) z.
Proof.
  intros [[? inner]|[? inner]]; revert inner; apply moves_through; intros h; exists h; rewrite outcome_toss; auto.
Qed.

Lemma moves_guard sigma l (phi : evaluation -> Prop) x z :
  phi sigma -> moves sigma l x z -> moves sigma l (phi :-> x) z.
Proof. intros holds. apply moves_through. intros h. exists (phi :-> h). rewrite outcome_guard. cbn. eauto. Qed.

Lemma moves_rec sigma l X E z :
  prefixed (E X) -> moves sigma l (fill (fun Y => Rec Y E) (E X)) z -> moves sigma l (Rec X E) z.
Proof.
  intros guarded. apply moves_through. intros k n found does.
  destruct (alike_outcome eq (fill (fun Y => Rec Y E) (E X)) (Rec X E) k _) as (h & ? & <-); eauto.
  intros f _. symmetry. now apply mean_unfold.
Qed.

Lemma moves_left sigma l x x' y : moves sigma l x x' -> moves sigma l (x ∥ y) (x' ∥ y).
Proof.
  intros left m (k & k' & found & other & ->)%outcome_merge. destruct (left k found) as (h & n & ? & ? & ?).
  exists (h ∥ k'), (n ∥ Resolved k'). rewrite !outcome_merge.
  split; [eauto|]. split; [left; eauto|]. exists k, k'. now rewrite outcome_resolved.
Qed.

Lemma moves_right sigma l x y y' : moves sigma l y y' -> moves sigma l (x ∥ y) (x ∥ y').
Proof.
  intros right m (k' & k & other & found & ->)%outcome_merge. destruct (right k found) as (h & n & ? & ? & ?).
  exists (k' ∥ h), (Resolved k' ∥ n). rewrite !outcome_merge.
  split; [eauto|]. split; [right; left; eauto|]. exists k', k. now rewrite outcome_resolved.
Qed.

Lemma moves_both sigma a b l x x' y y' :
  communicate a b l -> moves sigma a x x' -> moves sigma b y y' -> moves sigma l (x ∥ y) (x' ∥ y').
Proof.
  intros met left right m (k & k' & found & found' & ->)%outcome_merge.
  destruct (left k found) as (h & n & ? & ? & ?), (right k' found') as (h' & n' & ? & ? & ?).
  exists (h ∥ h'), (n ∥ n'). rewrite !outcome_merge. split; [eauto|]. split; [right; right|]; eauto 8.
Qed.

Lemma moves_encap sigma l (H : actions) x y : ~ H l -> moves sigma l x y -> moves sigma l (Encap H x) (Encap H y).
Proof.
  intros free inner m (k & found & ->)%outcome_encap. destruct (inner k found) as (h & n & ? & ? & ?).
  exists (Encap H h), (Encap H n). rewrite !outcome_encap. assert (~ member l H) by now intros [].
  repeat split; cbn [step]; eauto.
Qed.

Lemma may_do_now sigma l x y : moves sigma l x y -> may_do l (Eval sigma x).
Proof.
  intros first. destruct (outcome_exists y) as [k found], (first k found) as (h & n & start & does & _).
  exists (Eval sigma h). rewrite outcome_eval. split; [eauto|]. intros outer. eapply last_step. now exists n.
Qed.

Lemma may_do_later a sigma l x y : moves sigma a x y -> may_do l (Eval (after a sigma) y) -> may_do l (Eval sigma x).
Proof.
  intros first (m & (k & found & ->)%outcome_eval & rest). destruct (first k found) as (h & n & start & does & next).
  exists (Eval sigma h). rewrite outcome_eval. split; [eauto|]. intros outer.
  apply next_step with a (Eval (after a sigma) n) (Eval (after a sigma) k); [now exists n | | apply rest].
  apply outcome_eval. eauto.
Qed.

End Runs.

Local Open Scope nat_scope.

(** ** Each node can start *)

Lemma moves_par sigma l range x j y : In j range -> moves sigma l (x j) y -> exists z, moves sigma l (par range x) z.
Proof.
  intros found does. induction range as [|i range IH]; [easy|]. destruct found as [->|found].
  - eexists. apply moves_left, does.
  - destruct (IH found) as [z rest]. eexists. apply moves_right, rest.
Qed.

Theorem node_starts n k j sigma : j < n -> may_do (@Writing ring_signature (bit j) 1) (Eval sigma (Ring n k)).
Proof.
  intros within. set (l := Writing _ _).
  edestruct (moves_par sigma l (seq 0 n) (fun i => call n k (P i) ∥ call n k (C i)) j) as [z does].
  - apply in_seq. lia.
  - apply moves_left, moves_rec; [apply equations_prefixed|]. now apply moves_seq, moves_do.
  - now eapply may_do_now, moves_encap, does.
Qed.

(** ** An election *)

(** Fails early unless [alpha] does [l]. Bags stay folded, since their normal forms are large. *)
Ltac same_label sigma alpha l :=
  let same t u := (let t := eval lazy -[empty put take] in t in unify t u) in
  lazymatch constr:((alpha, l)) with
  | (Basic ?a, Plain ?b) => same a b
  | (Data ?a ?e, Carrying ?b ?d) => same a b; same (e sigma) d
  | (Assign ?v ?e, Writing ?w ?d) => same v w; same (e sigma) d
  end.

(** Searches the text of a node or a channel for a step with the given label. *)
Ltac find_move :=
  lazymatch goal with |- moves ?sigma ?l ?x ?z =>
    let x := eval hnf in x in change (moves sigma l x z);
    lazymatch x with
    | Do ?alpha => same_label sigma alpha l; apply moves_do; reflexivity
    | eps · _ => apply moves_eps; find_move
    | _ · _ => eapply moves_seq; find_move
    | _ ⊞ _ => apply moves_alt; first [left; find_move | right; find_move]
    | _ ⊕[_] _ => apply moves_toss; first [left; split; [|find_move] | right; split; [|find_move]]; reflexivity
    | _ :-> _ => apply moves_guard; [|find_move]; lazy; lia
    | Rec _ _ => apply moves_rec; [apply equations_prefixed | find_move]
    end
  end.

(** The way through the merges to a node or a channel. [true] is to the left. *)
Definition node (j : nat) := repeat false j ++ [true; true].
Definition channel (j : nat) := repeat false j ++ [true; false].

Ltac turn side := lazymatch side with true => eapply moves_left | false => eapply moves_right end.
Ltac move_at way := lazymatch eval lazy in way with [] => find_move | ?side :: ?rest => turn side; move_at rest end.

(** The components at the ends of the two ways do [a] and [b] together. *)
Ltac meet_at way a way' b :=
  let both one c other d :=
    (eapply (@moves_both ring_signature _ c d); [now constructor | move_at one | move_at other]) in
  lazymatch eval lazy in (way, way') with
  | (true :: ?rest, false :: ?rest') => both rest a rest' b
  | (false :: ?rest, true :: ?rest') => both rest' b rest a
  | (?side :: ?rest, _ :: ?rest') => turn side; meet_at rest a rest' b
  end.

Ltac unblocked := eapply moves_encap; [cbn; intuition discriminate|].
Ltac assigns way v d := eapply (may_do_later (@Writing ring_signature v d)); [unblocked; move_at way|].
Ltac sets v j d := assigns (node j) (v j) d.
Ltac updates v j := assigns (channel j) (v j) open_constr:(_).

(** Node [i] and channel [j] exchange the message [m] on their ports [p] and [q]. The channel then updates its bag. *)
Ltac exchange i j m p q result v :=
  let on port := constr:(@Carrying ring_signature (At port j) m) in
  let a := on p in let b := on q in let c := on result in
  eapply (may_do_later c); [unblocked; meet_at (node i) a (channel j) b | updates v j].

(** In a ring of two, the channel to the left of node [i] is [1 - i]. *)
Ltac sends_right i m := exchange i i m ps1 cr1 cc1 ms1.
Ltac sends_left i m := let j := eval lazy in (1 - i) in exchange i j m ps2 cr2 cc2 ms2.
Ltac hears_left i m := let j := eval lazy in (1 - i) in exchange i j m pr1 cs1 pc1 ms1.
Ltac hears_right i m := exchange i i m pr2 cs2 pc2 ms2.

Theorem leader_may_be_elected sigma : may_do (@Plain ring_signature leader) (Eval sigma (Ring 2 2)).
Proof.
  updates ms1 0. updates ms2 0. updates ms1 1. updates ms2 1.
  (* In the first round, node 0 draws 2 and node 1 draws 1. Each hears the other from both sides. *)
  sets bit 0 1. sets pid 0 2. sends_right 0 (2, 1, 1). sends_left 0 (2, 1, 1).
  sets bit 1 1. sets pid 1 1. sends_right 1 (1, 1, 1). sends_left 1 (1, 1, 1).
  hears_left 0 (1, 1, 1). sets lpid 0 1. hears_right 0 (1, 1, 1). sets rpid 0 1.
  hears_right 1 (2, 1, 1). sets rpid 1 2. hears_left 1 (2, 1, 1). sets lpid 1 2.
  (* In the second, node 1 is passive, and hands node 0 its own message. *)
  sets bit 0 0. sets pid 0 1. sends_right 0 (1, 1, 0). sends_left 0 (1, 1, 0).
  hears_left 1 (1, 1, 0). sends_right 1 (1, 2, 0). hears_left 0 (1, 2, 0).
  eapply may_do_now. unblocked. move_at (node 0).
Qed.
