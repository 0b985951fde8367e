(** * Unread variables

    A process does the same from two maps that agree on the variables that it may read before it writes them.

    Data is a function of the map, so those variables cannot be computed from a process. Instead [reads V x] says that
    they are among [V], by the table of the rule [unread]. The judgement passes from a process to its outcomes, and from
    a head to what follows a step, with the variable that the step writes added to [V]. The two maps agree on that
    variable from then on. *)

From Pipa Require Export Distributions.
From Pipa Require Import Bisimilarity.

Section Unread.
Context {signature : Signature}.

Definition variables := flexible -> Prop.
Implicit Types (V W : variables) (x y h : process) (sigma rho : evaluation).

Definition among V W : Prop := forall v, V v -> W v.
Definition agree V sigma rho : Prop := forall v, V v -> sigma v = rho v.

(** The data term or condition [e] has no variables but [V]. *)
Definition depends {T} V (e : evaluation -> T) : Prop := forall sigma rho, agree V sigma rho -> e sigma = e rho.

(** ** The judgement *)

(** [x] cannot terminate before it has written [v]. The kernel looks through sequences only. Choices and guards are here
    because the head of a sequence is made of them. *)
Fixpoint writes x (v : flexible) : Prop :=
  match x with
  | Do (Assign w _) => w = v
  | x · y => writes x v \/ writes y v
  | x ⊞ y => writes x v /\ writes y v
  | _ :-> x => writes x v
  | _ => False
  end.

(** What may be read once [W] is written. A hidden assignment does not reach the map, so under [Hide] none counts. *)
Definition adding (hiding : bool) V W : variables := fun v => V v \/ if hiding then False else W v.

(** [needs hiding X] is what the variable [X] of the enclosing specification may read. There are two such sets, since a
    constant may stand both under [Hide] and outside it. *)
Fixpoint reads_in (needs : bool -> key -> variables) (hiding : bool) V x : Prop :=
  match x with
  | Do (Data _ e) | Do (Assign _ e) => depends V e
  | Eps | Do _ | Eval _ _ => True
  | phi :-> x => depends V phi /\ reads_in needs hiding V x
  | x · y => reads_in needs hiding V x /\ reads_in needs hiding (adding hiding V (writes x)) y
  | Hide _ x => reads_in needs true V x
  | Var X => among (needs hiding X) V
  | Rec X E => exists own, among (own hiding X) V /\ forall b Y, reads_in own b (own b Y) (E Y)
  | Sum _ x => forall d, reads_in needs hiding V (x d)
  | x ⊞ y | x ∥ y | x ⌊ y | x ∣ y | x ⊕[_] y => reads_in needs hiding V x /\ reads_in needs hiding V y
  | Term x | Encap _ x | Resolved x => reads_in needs hiding V x
  end.

Definition reads V x : Prop := reads_in (fun _ _ _ => False) false V x.

Lemma reads_rec own X E needs b V :
  among (own b X) V -> (forall b Y, reads_in own b (own b Y) (E Y)) -> reads_in needs b V (Rec X E).
Proof. now exists own. Qed.

Lemma depends_weaken {T} V W (e : evaluation -> T) : among V W -> depends V e -> depends W e.
Proof. intros part only sigma rho same. apply only. intros v found. auto. Qed.

Lemma reads_weaken needs x : forall b V W, among V W -> reads_in needs b V x -> reads_in needs b W x.
Proof.
  induction x; intros b V W part; cbn [reads_in]; try solve [intuition eauto using depends_weaken].
  - destruct alpha; eauto using depends_weaken.
  - intros [first rest]. split; [eauto|]. refine (IHx2 _ _ _ _ rest). intros v [|]; [left|right]; auto.
  - intros (own & start & bodies). exists own. unfold among in *. auto.
  - unfold among in *. auto.
Qed.

(** So a constant that is never reached can be given all variables. *)
Lemma reads_everything x : forall needs b V, (forall v, V v) -> reads_in needs b V x.
Proof.
  assert (data : forall T V (e : evaluation -> T), (forall v, V v) -> depends V e).
  { intros T V e all sigma rho same. f_equal. apply functional_extensionality_dep. auto. }
  induction x; intros needs b V all; cbn [reads_in]; unfold among, adding; auto.
  - destruct alpha; auto.
  - exists (fun _ _ => V). auto.
Qed.

(** ** Filling in the variables of a specification *)

Lemma writes_fill s x v : writes x v -> writes (fill s x) v.
Proof. induction x; cbn [writes fill]; tauto. Qed.

Lemma reads_fill own needs s x : (forall b X, reads_in needs b (own b X) (s X)) ->
  forall b V, reads_in own b V x -> reads_in needs b V (fill s x).
Proof.
  intros constants. induction x; intros b V; cbn [reads_in fill]; try solve [intuition].
  - intros [first rest]. split; [auto|]. refine (reads_weaken _ _ _ _ _ _ (IHx2 _ _ rest)).
    intros v [|]; [left|right; destruct b]; auto using writes_fill.
  - intros part. exact (reads_weaken _ _ _ _ _ part (constants b X)).
Qed.

(** ** Termination and outcomes *)

Lemma writes_not_ends h v sigma : writes h v -> ~ ends h sigma.
Proof. induction h; cbn [writes ends]; tauto. Qed.

Lemma reads_ends needs V sigma rho h :
  agree V sigma rho -> forall b, reads_in needs b V h -> ends h sigma -> ends h rho.
Proof.
  intros same. induction h; intros b; cbn [reads_in ends]; try solve [intuition eauto].
  - intros [only rest]. rewrite (only _ _ same). intuition eauto.
  - intros all [d found]. eauto.
Qed.

Lemma agree_sym V sigma rho : agree V sigma rho -> agree V rho sigma.
Proof. intros same v found. symmetry. auto. Qed.

Lemma depends_ends needs b V h : reads_in needs b V h -> depends V (ends h).
Proof. intros only sigma rho same. apply propositional_extensionality. split; eauto using reads_ends, agree_sym. Qed.

Lemma writes_outcome v x : forall h, writes x v -> outcome x h -> writes h v.
Proof.
  induction x; intros n sure; cbn [writes] in sure; try contradiction.
  - now intros ->%outcome_do.
  - intros (h & k & left & right & ->)%outcome_alt. cbn [writes]. intuition.
  - intros (h & left & rest)%outcome_seq. destruct (decide_spec (exists sigma, ends h sigma)) as [[sigma done]|_].
    + destruct rest as (k & right & ->). cbn [going_on writes]. pose proof (writes_not_ends h v sigma).
      specialize (IHx1 h). specialize (IHx2 k). tauto.
    + subst n. cbn [writes]. intuition.
  - intros (h & found & ->)%outcome_guard. cbn [writes]. auto.
Qed.

Lemma reads_seq_outcome needs b V x y n :
  (forall h, outcome x h -> reads_in needs b V h) ->
  (forall k, reads_in needs b V y -> outcome y k -> reads_in needs b V k) ->
  reads_in needs b (adding b V (writes x)) y -> outcome (x · y) n -> reads_in needs b V n.
Proof.
  intros first second rest (h & found & shape)%outcome_seq.
  assert (waiting : reads_in needs b V (h · y)).
  { split; [auto|]. refine (reads_weaken _ _ _ _ _ _ rest). intros v [|]; [left|right; destruct b]; auto.
    now apply writes_outcome with x. }
  destruct (decide_spec (exists sigma, ends h sigma)) as [[sigma done]|_]; [|now subst].
  destruct shape as (k & next & ->). split; [exact waiting|]. split; [eauto using depends_ends|].
  (* [y] starts at once only if [x] has nothing left to write. *)
  apply second; [|assumption]. refine (reads_weaken _ _ _ _ _ _ rest). intros v [|sure]; [assumption|].
  destruct b; [easy|]. destruct (writes_not_ends h v sigma); eauto using writes_outcome.
Qed.

Lemma reads_outcome x : forall needs b V n, reads_in needs b V x -> outcome x n -> reads_in needs b V n.
Proof.
  induction x as [| | |x IHx y IHy| | | | | | | | | |D x IH|X E IH| |]; intros needs b V n only; cbn [reads_in] in only.
  4: { destruct only. apply reads_seq_outcome; eauto. }
  all: autorewrite with outcome; try solve [now intros -> | intuition eauto].
  all: try solve [intros (h & k & left & right & ->); cbn [reads_in]; intuition eauto].
  all: try solve [intros (h & found & ->); cbn [reads_in]; intuition eauto].
  - intros -> d. assert (all : forall h, In h (map snd (resolve (x d))) -> reads_in needs b V h).
    { exact (fun h => IH d needs b V h (only d)). }
    induction (map snd (resolve (x d))); cbn [fold_right reads_in In] in *; auto.
  - intros (h & found & ->). destruct only as (own & start & bodies).
    apply reads_weaken with (1 := start), reads_fill with own; [|eauto]. intros b' Y. now exists own.
Qed.

(** ** Steps *)

Definition written (l : label) : variables := fun v => match l with Writing w _ => w = v | _ => False end.

Lemma agree_after V l sigma rho : agree V sigma rho -> agree (adding false V (written l)) (after l sigma) (after l rho).
Proof.
  intros same v known. unfold adding in known. destruct l as [| | |w d]; cbn in *; try (apply same; tauto).
  unfold update. destruct (flexible_eq w v); [reflexivity|]. apply same. now destruct known.
Qed.

Lemma writes_step v sigma l h : forall n, writes h v -> step h sigma l n -> written l v \/ writes n v.
Proof.
  induction h; intros n; cbn [writes step]; try solve [intuition eauto].
  - destruct alpha; try contradiction. intros same [[= <-] _]. now left.
  - intros sure (x & moves & ->). cbn [writes]. specialize (IHh1 x). tauto.
Qed.

(** A head has the same steps under both maps. *)
Lemma reads_same_step needs V sigma rho h :
  agree V sigma rho -> forall b l n, reads_in needs b V h -> step h sigma l n -> step h rho l n.
Proof.
  intros same. induction h; intros b l n only; cbn [reads_in step] in *; try tauto.
  1: { destruct alpha; cbn [label_of]; now rewrite ?(only _ _ same). }
  8: { destruct only as [only rest]. rewrite (only _ _ same). intuition eauto. }
  all: intros moves; decompose [ex and or] moves; try destruct only; eauto 12.
Qed.

Lemma reads_step needs V sigma h :
  forall b l n, reads_in needs b V h -> step h sigma l n -> reads_in needs b (adding b V (written l)) n.
Proof.
  assert (kept : forall b W x, reads_in needs b V x -> reads_in needs b (adding b V W) x).
  { intros b W x. apply reads_weaken. now left. }
  assert (joint : forall b l l' m x y, communicate l l' m ->
    reads_in needs b (adding b V (written l)) x -> reads_in needs b (adding b V (written l')) y ->
    reads_in needs b (adding b V (written m)) (x ∥ y)) by (now destruct 1).
  induction h; intros b l n only moves; cbn [reads_in step] in only, moves; try contradiction.
  - now destruct moves as [_ ->].
  - destruct only, moves; auto.
  - destruct only as [first rest], moves as (x & moves & ->). split; [auto|]. refine (reads_weaken _ _ _ _ _ _ rest).
    intros v. pose proof (writes_step v sigma l h1 x). unfold adding. destruct b; tauto.
  - destruct only, moves as [(x & moves & ->)|[(y & moves & ->)|(a & a' & x & y & left & right & meet & ->)]];
      [split; cbn [reads_in]; auto ..|eauto].
  - destruct only, moves as (x & moves & ->). split; cbn [reads_in]; auto.
  - destruct only, moves as (a & a' & x & y & left & right & meet & ->). eauto.
  - destruct moves as (x & moves & _ & ->). cbn [reads_in]. auto.
  - destruct moves as (a & x & moves & _ & ->). refine (reads_weaken _ x _ _ _ _ (IHh _ _ _ only moves)).
    intros v [|[]]. now left.
  - destruct only, moves. auto.
  - now destruct moves as (x & _ & ->).
  - destruct moves. eauto.
Qed.

(** ** The rule *)

Inductive unread_pair : process -> process -> Prop :=
| both_maps V sigma rho h : reads V h -> agree V sigma rho -> unread_pair (Eval sigma h) (Eval rho h).

Lemma unread_alike V sigma rho x : reads V x -> agree V sigma rho -> alike unread_pair (Eval sigma x) (Eval rho x).
Proof.
  intros only same f constant. rewrite !mean_eval. apply mean_ext. intros h found.
  apply constant, both_maps with V; [|assumption]. now apply reads_outcome with x.
Qed.

Lemma unread_simulates V sigma rho h :
  reads V h -> agree V sigma rho -> simulates unread_pair (Eval sigma h) (Eval rho h).
Proof.
  intros only same outer. split; [exact (reads_ends _ _ _ _ _ same _ only)|].
  intros l n (x & moves & ->). exists (Eval (after l rho) x). split.
  - exists x. split; [|reflexivity]. exact (reads_same_step _ _ _ _ _ same _ _ _ only moves).
  - apply alike_mono with unread_pair; [now left|].
    apply unread_alike with (adding false V (written l)); [now apply reads_step with sigma h | now apply agree_after].
Qed.

Theorem unread sigma x rho V : reads V x -> agree V sigma rho -> Eval sigma x == Eval rho x.
Proof.
  intros only same. apply alike_mono with unread_pair; [|now apply unread_alike with V].
  apply strong_coinduction. destruct 1. eauto using unread_simulates, agree_sym.
Qed.

End Unread.

(** ** Establishing the premises for a given term

    A set of variables is best given as [fun v => In v [...]]. *)

Ltac show_member := cbv [adding]; cbn; solve [intuition (subst; auto 20)].

Ltac show_depends :=
  let sigma := fresh "sigma" in let rho := fresh "rho" in let same := fresh "same" in
  intros sigma rho same; cbv beta;
  repeat match goal with
  | |- context [sigma ?v] => rewrite (same v) by show_member
  | |- context [?f sigma] => let body := eval red in f in change (f sigma) with (body sigma); cbv beta
  end;
  reflexivity.

(** Applies one line of the table. It fails at a recursion constant. *)
Ltac reads_operator :=
  lazymatch goal with
  | |- reads _ _ => unfold reads
  | |- depends _ _ => show_depends
  | |- among _ _ => intro; show_member
  | |- reads_in ?needs ?b ?V ?x =>
      let one y := (change (reads_in needs b V y)) in
      let two y z := (change (reads_in needs b V y /\ reads_in needs b V z); split) in
      lazymatch eval hnf in x with
      | Do ?alpha =>
          lazymatch eval hnf in alpha with
          | Data _ ?e => change (depends V e)
          | Assign _ ?e => change (depends V e)
          | _ => exact I
          end
      | Eps => exact I
      | Eval _ _ => exact I
      | ?phi :-> ?y => change (depends V phi /\ reads_in needs b V y); split
      | ?y · ?z => change (reads_in needs b V y /\ reads_in needs b (adding b V (writes y)) z); split
      | Hide _ ?y => change (reads_in needs true V y)
      | Var ?X => change (among (needs b X) V)
      | Sum _ ?y => change (forall d, reads_in needs b V (y d)); intro; cbv beta
      | ?y ⊞ ?z => two y z
      | ?y ∥ ?z => two y z
      | ?y ⌊ ?z => two y z
      | ?y ∣ ?z => two y z
      | ?y ⊕[_] ?z => two y z
      | Term ?y => one y
      | Encap _ ?y => one y
      | match ?choice with _ => _ end => destruct choice
      end
  end.

Ltac reads_unreached := lazymatch goal with |- reads_in _ _ _ _ => apply reads_everything; intro; exact I end.
