(** * What a process may do, read off its text

    The alphabet of a process holds the names of the actions in its text, with each recursion constant unfolded. If
    there is a merge in the text, it also holds the results of their communications. Hiding and encapsulation take
    nothing away. No run of the process has an action with another name. *)

From Pipa Require Export Concurrency.

Section Reach.
Context {signature : Signature}.
Implicit Types (x y h k : process) (A : name -> Prop) (keys : key -> Prop).

(** ** The alphabet *)

Definition operand x y : Prop :=
  match x with
  | Eps | Do _ | Var _ => False
  | Alt h k | Seq h k | Merge h k | LeftMerge h k | CommMerge h k | Toss h _ k => y = h \/ y = k
  | Term h | Encap _ h | Hide _ h | Guard _ h | Eval _ h | Resolved h => y = h
  | Sum _ h => exists d, y = h d
  | Rec X E => y = fill (fun Y => Rec Y E) (E X)
  end.

Inductive part x : process -> Prop :=
| whole : part x x
| deeper y z : part x y -> operand y z -> part x z.

Definition is_merge x : Prop := match x with Merge _ _ | LeftMerge _ _ | CommMerge _ _ => True | _ => False end.

Inductive alphabet x : name -> Prop :=
| written_basic a : part x (Basic a) -> alphabet x a
| written_data a e : part x (Data a e) -> alphabet x a
| communicated y a b c : part x y -> is_merge y -> alphabet x a -> alphabet x b -> gamma a b = Some c -> alphabet x c.

(** The label has its name in [A], or has no name. *)
Definition named_in A (l : label) : Prop := match l with Plain a | Carrying a _ => A a | _ => True end.

(** ** A bound on the alphabet, by recursion on the text *)

Definition communication_closed A : Prop := forall a b c, A a -> A b -> gamma a b = Some c -> A c.

(** [x] does at most the actions [A], if the variables [keys] do. A recursion constant brings its own set of
    variables, which holds all that it reaches. *)
Fixpoint confined A keys x : Prop :=
  match x with
  | Do (Basic a) | Do (Data a _) => A a
  | Eps | Do _ => True
  | Var X => keys X
  | Alt x y | Seq x y | Toss x _ y => confined A keys x /\ confined A keys y
  | Merge x y | LeftMerge x y | CommMerge x y => communication_closed A /\ confined A keys x /\ confined A keys y
  | Term x | Encap _ x | Hide _ x | Guard _ x | Eval _ x | Resolved x => confined A keys x
  | Sum _ x => forall d, confined A keys (x d)
  | Rec X E => exists reached : key -> Prop, reached X /\ forall Y, reached Y -> confined A reached (E Y)
  end.

Definition at_most A x : Prop := confined A (fun _ => True) x.

Lemma confined_fill A keys others s x :
  (forall Y, keys Y -> confined A others (s Y)) -> confined A keys x -> confined A others (fill s x).
Proof. intros filled. induction x; cbn [fill confined]; intuition auto. Qed.

Lemma fill_var x : fill Var x = x.
Proof. induction x; cbn [fill]; try congruence. f_equal. now apply functional_extensionality. Qed.

Lemma confined_parts y x : forall s, part y (fill s x) -> confined (alphabet y) (fun Y => part y (s Y)) x.
Proof.
  assert (closed : forall z, part y z -> is_merge z -> communication_closed (alphabet y)).
  { intros z ? ? a b c. now apply communicated with z. }
  induction x as [|[]| | | | | | | | | | | | |X E IH| |]; intros s found; cbn [fill confined] in *;
    try pose proof (closed _ found I); pose proof (fun z => deeper _ _ z found) as inner; cbn [operand] in inner;
    repeat apply conj; eauto using written_basic, written_data.
  exists (fun Y => part y (Rec Y E)). split; [assumption|].
  intros Y reached. apply (IH Y (fun Y => Rec Y E)). now apply (deeper _ _ _ reached).
Qed.

Theorem at_most_alphabet x : at_most (alphabet x) x.
Proof.
  unfold at_most. rewrite <- (fill_var x) at 2. apply confined_fill with (fun Y => part x (Var Y)); [easy|].
  apply confined_parts. rewrite fill_var. constructor.
Qed.

(** ** Tosses and steps keep the bound *)

Lemma confined_outcome A x : forall keys h, confined A keys x -> outcome x h -> confined A keys h.
Proof.
  induction x as [| | |x IHx y IHy| | | | | | | | | |D x IH|X E IH| |]; intros keys h bound found;
    autorewrite with outcome in found; cbn [confined] in bound;
    try solve [step_cases; cbn [confined]; eauto].
  - destruct found as (k & found & rest). destruct (decide _); step_cases; cbn [going_on confined]; eauto.
  - subst h. intros d. assert (all : forall k, In k (map snd (resolve (x d))) -> confined A keys k).
    { intros k. apply (IH d keys k (bound d)). }
    induction (map snd (resolve (x d))); cbn [fold_right confined In] in *; auto.
  - destruct found as (k & found & ->), bound as (reached & start & bodies).
    apply confined_fill with reached; [|eauto]. intros Y ?. now exists reached.
Qed.

Lemma named_in_communicate A a b c :
  communication_closed A -> communicate a b c -> named_in A a -> named_in A b -> named_in A c.
Proof. intros closed []; cbn [named_in]; eauto. Qed.

Lemma named_in_hidden A I l : named_in A l -> named_in A (hidden I l).
Proof. unfold hidden. now destruct (decide _). Qed.

Lemma confined_step A keys h : forall sigma l x, confined A keys h -> step h sigma l x -> named_in A l /\ confined A keys x.
Proof.
  induction h; intros rho l n bound moves; cbn [confined] in bound.
  2: { destruct moves as [found ->], alpha; inversion found; now split. }
  all: step_cases; repeat match goal with
    | moves : step ?h _ _ _, bound : confined _ _ ?h, IH : forall _ _ _, confined _ _ ?h -> _ |- _ =>
        destruct (IH _ _ _ bound moves); clear moves
    end; cbn [confined]; eauto using named_in_communicate, named_in_hidden.
Qed.

Theorem at_most_outcome A x h : at_most A x -> outcome x h -> at_most A h.
Proof. apply confined_outcome. Qed.

Theorem at_most_step A h sigma l x : at_most A h -> step h sigma l x -> named_in A l /\ at_most A x.
Proof. apply confined_step. Qed.

End Reach.
