(** * Processes, their steps, and when two are the same

    The syntax of C.A. Middelburg, "Probabilistic Imperative Process Algebra", arXiv:2605.18362, with the semantics of
    docs/semantics.md. Every theorem of this project is a statement about the relation [==] at the end of this file. *)

From Coq Require Export List Qcanon RelationClasses.
From Coq Require Import ClassicalDescription.
Export ListNotations.
#[global] Open Scope Qc_scope.

(** What a script declares. *)
Class Signature := {
  name : Type;  (* of actions *)
  value : Type;  (* the data of actions *)
  gamma : name -> name -> option name;  (* [None] is delta *)
  gamma_comm : forall a b, gamma a b = gamma b a;
  gamma_assoc : forall a b c,
    match gamma a b with Some d => gamma d c | None => None end =
    match gamma b c with Some d => gamma a d | None => None end;
  flexible : Type;  (* the flexible variables *)
  flexible_eq : forall v w : flexible, {v = w} + {v <> w};
  domain : flexible -> Type;
  key : Type  (* the variables of recursive specifications *)
}.

Definition decide (P : Prop) : bool := if excluded_middle_informative P then true else false.

Section Semantics.
Context {signature : Signature}.

(** ** Data. A data term or a condition is a function of the evaluation map. *)

Definition evaluation := forall v : flexible, domain v.
Definition condition := evaluation -> Prop.

Definition update (sigma : evaluation) (v : flexible) (d : domain v) : evaluation :=
  fun w => match flexible_eq v w with left same => eq_rect v domain d w same | right _ => sigma w end.

(** ** Syntax *)

(** The paper's α. *)
Inductive action :=
| Delta
| Tau
| Basic (a : name)
| Data (a : name) (e : evaluation -> value)
| Assign (v : flexible) (e : evaluation -> domain v).

(** An action with its data evaluated. *)
Inductive label := Silent | Plain (a : name) | Carrying (a : name) (d : value) | Writing (v : flexible) (d : domain v).

Definition actions := label -> Prop.

Inductive process :=
| Eps
| Do (alpha : action)
| Alt (x y : process)  (* x + y *)
| Seq (x y : process)  (* x . y *)
| Merge (x y : process)  (* x || y *)
| LeftMerge (x y : process)  (* x ||_ y *)
| CommMerge (x y : process)  (* x | y *)
| Term (x : process)
| Encap (H : actions) (x : process)
| Hide (I : actions) (x : process)
| Toss (x : process) (p : Qc) (y : process)  (* x +{p} y *)
| Guard (phi : condition) (x : process)  (* phi :-> x *)
| Eval (sigma : evaluation) (x : process)
| Sum (D : Type) (x : D -> process)  (* over any sort; beyond the paper *)
| Rec (X : key) (E : key -> process)  (* ⟨X|E⟩ *)
| Var (X : key)  (* within a specification *)
| Resolved (h : process).  (* a head that has not moved; no script can write it *)

(** [x] with [s X] for each variable [X]. A specification within [x] is closed. *)
Fixpoint fill (s : key -> process) (x : process) : process :=
  match x with
  | Eps | Do _ | Rec _ _ => x
  | Var X => s X
  | Alt x y => Alt (fill s x) (fill s y)
  | Seq x y => Seq (fill s x) (fill s y)
  | Merge x y => Merge (fill s x) (fill s y)
  | LeftMerge x y => LeftMerge (fill s x) (fill s y)
  | CommMerge x y => CommMerge (fill s x) (fill s y)
  | Term x => Term (fill s x)
  | Encap H x => Encap H (fill s x)
  | Hide H x => Hide H (fill s x)
  | Toss x p y => Toss (fill s x) p (fill s y)
  | Guard phi x => Guard phi (fill s x)
  | Eval sigma x => Eval sigma (fill s x)
  | Sum D x => Sum D (fun d => fill s (x d))
  | Resolved h => Resolved (fill s h)
  end.

(** ** Heads. A head is a process in which every toss that comes before an action has been made. *)

Definition label_of (sigma : evaluation) (alpha : action) : option label :=
  match alpha with
  | Delta => None
  | Tau => Some Silent
  | Basic a => Some (Plain a)
  | Data a e => Some (Carrying a (e sigma))
  | Assign v e => Some (Writing v (e sigma))
  end.

Inductive communicate : label -> label -> label -> Prop :=
| plain a b c : gamma a b = Some c -> communicate (Plain a) (Plain b) (Plain c)
| carrying a b c d : gamma a b = Some c -> communicate (Carrying a d) (Carrying b d) (Carrying c d).

Definition member (l : label) (H : actions) : Prop := l <> Silent /\ H l.
Definition hidden (I : actions) (l : label) : label := if decide (member l I) then Silent else l.
Definition after (l : label) (sigma : evaluation) := match l with Writing v d => update sigma v d | _ => sigma end.

(** The head [h] can terminate under [sigma]. *)
Fixpoint ends (h : process) (sigma : evaluation) : Prop :=
  match h with
  | Eps => True
  | Alt h k => ends h sigma \/ ends k sigma
  | Merge h k => ends h sigma /\ ends k sigma
  | Term h | Encap _ h | Hide _ h => ends h sigma
  | Guard phi h => phi sigma /\ ends h sigma
  | Eval rho h => ends h rho
  | Sum _ h => exists d, ends (h d) sigma
  | _ => False
  end.

(** Under [sigma], the head [h] can do [l] and go on as [n]. *)
Fixpoint step (h : process) (sigma : evaluation) (l : label) (n : process) : Prop :=
  let first h k := exists x, step h sigma l x /\ n = Merge x (Resolved k) in
  let second h k := exists y, step k sigma l y /\ n = Merge (Resolved h) y in
  let both h k := exists a b x y, step h sigma a x /\ step k sigma b y /\ communicate a b l /\ n = Merge x y in
  match h with
  | Do alpha => label_of sigma alpha = Some l /\ n = Eps
  | Alt h k => step h sigma l n \/ step k sigma l n
  | Seq h y => exists x, step h sigma l x /\ n = Seq x y
  | Merge h k => first h k \/ second h k \/ both h k
  | LeftMerge h k => first h k
  | CommMerge h k => both h k
  | Encap H h => exists x, step h sigma l x /\ ~ member l H /\ n = Encap H x
  | Hide H h => exists a x, step h sigma a x /\ l = hidden H a /\ n = Hide H x
  | Guard phi h => phi sigma /\ step h sigma l n
  | Eval rho h => exists x, step h rho l x /\ n = Eval (after l rho) x
  | Sum _ h => exists d, step (h d) sigma l n
  | _ => False
  end.

(** ** Resolution. A process resolves to finitely many heads, each with a positive probability. *)

Definition distribution := list (Qc * process).
Definition surely (h : process) : distribution := [(1, h)].
Definition scaled (p : Qc) (d : distribution) : distribution := map (fun o => (p * fst o, snd o)) d.
Definition bind (d : distribution) (f : process -> distribution) := flat_map (fun o => scaled (fst o) (f (snd o))) d.
Definition each (f : process -> process) (d : distribution) := bind d (fun h => surely (f h)).
Definition each_pair (f : process -> process -> process) (d e : distribution) := bind d (fun h => each (f h) e).

Fixpoint resolve (x : process) : distribution :=
  match x with
  | Eps | Do _ | Var _ => surely x
  | Resolved h => surely h
  | Toss x p y =>
      if decide (1 <= p) then resolve x
      else if decide (p <= 0) then resolve y
      else scaled p (resolve x) ++ scaled (1 - p) (resolve y)
  | Alt x y => each_pair Alt (resolve x) (resolve y)
  | Merge x y => each_pair Merge (resolve x) (resolve y)
  | LeftMerge x y => each_pair LeftMerge (resolve x) (resolve y)
  | CommMerge x y => each_pair CommMerge (resolve x) (resolve y)
  | Seq x y =>
      bind (resolve x) (fun h =>
        if decide (exists sigma, ends h sigma) then each (fun k => Alt (Seq h y) (Guard (ends h) k)) (resolve y)
        else surely (Seq h y))
  | Term x => each Term (resolve x)
  | Encap H x => each (Encap H) (resolve x)
  | Hide H x => each (Hide H) (resolve x)
  | Guard phi x => each (Guard phi) (resolve x)
  | Eval sigma x => each (Eval sigma) (resolve x)
  | Sum D x => surely (Sum D (fun d => fold_right Alt (Do Delta) (map snd (resolve (x d)))))
  | Rec X E => each (fill (fun Y => Rec Y E)) (resolve (E X))
  end.

Definition outcome (x h : process) : Prop := In h (map snd (resolve x)).

Definition expectation (d : distribution) (f : process -> Qc) := fold_right (fun o sum => fst o * f (snd o) + sum) 0 d.
Definition mean (x : process) (f : process -> Qc) : Qc := expectation (resolve x) f.

(** ** Rooted branching bisimilarity *)

(** [x] and [y] give each class of [R] the same probability. So they agree on each function that is constant on classes. *)
Definition alike (R : process -> process -> Prop) (x y : process) : Prop :=
  forall f, (forall h k, R h k -> f h = f k) -> mean x f = mean y f.

(** A silent step of [h] to [x] changes nothing. *)
Definition inert (R : process -> process -> Prop) (h x : process) : Prop :=
  (forall sigma, ~ ends h sigma) /\ forall k, outcome x k -> R h k.

(** After any number of inert steps, a head can do [l] and go on like [x]. *)
Inductive answers (R : process -> process -> Prop) (sigma : evaluation) (l : label) (x : process) : process -> Prop :=
| at_once k y : step k sigma l y -> alike R x y -> answers R sigma l x k
| later k y k' : step k sigma Silent y -> inert R k y -> outcome y k' -> answers R sigma l x k' -> answers R sigma l x k.

Definition bisimulation (R : process -> process -> Prop) : Prop :=
  Equivalence R /\ forall h k sigma, R h k ->
    (ends h sigma -> ends k sigma) /\
    forall l x, step h sigma l x -> l = Silent /\ inert R h x \/ answers R sigma l x k.

Definition bisimilar (h k : process) : Prop := exists R, bisimulation R /\ R h k.

(** [k] matches the first steps of [h] directly. *)
Definition matches (h k : process) : Prop := forall sigma,
  (ends h sigma -> ends k sigma) /\
  forall l x, step h sigma l x -> exists y, step k sigma l y /\ alike bisimilar x y.

Definition rooted (h k : process) : Prop := matches h k /\ matches k h.

Definition equivalent (x y : process) : Prop := alike rooted x y.

End Semantics.

Infix "==" := equivalent (at level 70, no associativity) : type_scope.
