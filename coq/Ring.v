(** * Leader election in a ring of anonymous nodes: Claim 1

    The ring of Section 8 of the paper, as in proofs/leader_election/ring.pipa, for any number [n] of nodes and any
    number [k] of identities. It behaves the same whatever values its variables start with, because each variable is
    written before it is read.

    As in the script, [cs2] meets [pr2]; the paper pairs it with [pr1]. The text differs from the script in three ways:
    nodes and channels share one specification, a fold over a range ends in its unit, and [P5] holds the right side of
    [P6] where the script has that constant without an action in front. *)

From Coq Require Import QArith Arith.
From Pipa Require Import Recursion Unread.

Local Open Scope nat_scope.

(** ** Declarations *)

(** An identity, the number of hops made, and the parity of the round in which the message set out. *)
Definition message : Type := nat * nat * nat.

Definition message_eq (m m' : message) : {m = m'} + {m <> m'}.
Proof. repeat decide equality. Defined.

(** A bag gives each message its multiplicity. *)
Definition bag := message -> nat.
Definition empty : bag := fun _ => 0.
Definition single (m : message) : bag := fun m' => if message_eq m m' then 1 else 0.
Definition put (m : message) (b : bag) : bag := fun m' => b m' + single m m'.
Definition take (m : message) (b : bag) : bag := fun m' => b m' - single m m'.

(** Channel [j] joins node [j] to node [j + 1]. Ports that end in 1 carry messages towards higher indices, those that
    end in 2 the other way. A node sends on [ps] and receives on [pr], a channel on [cs] and [cr]. A message enters a
    channel by [cc] and reaches a node by [pc]. *)
Inductive port := ps1 | ps2 | pr1 | pr2 | cs1 | cs2 | cr1 | cr2 | cc1 | cc2 | pc1 | pc2.
Inductive ring_name := leader | At (p : port) (channel : nat).

Definition meet (p q : port) : option port :=
  match p, q with
  | ps1, cr1 | cr1, ps1 => Some cc1
  | ps2, cr2 | cr2, ps2 => Some cc2
  | cs1, pr1 | pr1, cs1 => Some pc1
  | cs2, pr2 | pr2, cs2 => Some pc2
  | _, _ => None
  end.

Definition ring_gamma (a b : ring_name) : option ring_name :=
  match a, b with
  | At p i, At q j => if i =? j then option_map (fun r => At r j) (meet p q) else None
  | _, _ => None
  end.

Lemma ring_gamma_comm a b : ring_gamma a b = ring_gamma b a.
Proof.
  destruct a as [|p i], b as [|q j]; try reflexivity. cbn. rewrite (Nat.eqb_sym j).
  destruct (Nat.eqb_spec i j) as [->|]; [destruct p, q|]; reflexivity.
Qed.

Lemma handshaking a b c d : ring_gamma a b = Some d -> ring_gamma d c = None.
Proof.
  destruct a as [|p i], b as [|q j]; try discriminate. cbn. destruct (i =? j); [|discriminate].
  destruct p, q; intros [= <-]; (destruct c as [|r l]; cbn; [|destruct (j =? l)]; reflexivity).
Qed.

Lemma ring_gamma_assoc a b c :
  match ring_gamma a b with Some d => ring_gamma d c | None => None end =
  match ring_gamma b c with Some d => ring_gamma a d | None => None end.
Proof.
  transitivity (@None ring_name).
  - destruct (ring_gamma a b) eqn:met; eauto using handshaking.
  - destruct (ring_gamma b c) eqn:met; [|reflexivity]. rewrite ring_gamma_comm. symmetry. eauto using handshaking.
Qed.

(** A node keeps its identity, the parity of its round, and the identities heard from the left and the right.
    A channel keeps the messages under way, one bag for each direction. *)
Inductive variable := pid (j : nat) | bit (j : nat) | lpid (j : nat) | rpid (j : nat) | ms1 (j : nat) | ms2 (j : nat).

Definition sort (v : variable) : Type := match v with ms1 _ | ms2 _ => bag | _ => nat end.

Definition variable_eq (v w : variable) : {v = w} + {v <> w}.
Proof. repeat decide equality. Defined.

Inductive state :=
| P (j : nat) | P1 (j : nat) | P2 (j : nat) | P3 (j : nat) | P4 (j : nat) | P5 (j : nat) | P6 (j : nat)
| C (j : nat) | C' (j : nat).

#[export] Instance ring_signature : Signature := {|
  name := ring_name; value := message;
  gamma := ring_gamma; gamma_comm := ring_gamma_comm; gamma_assoc := ring_gamma_assoc;
  flexible := variable; flexible_eq := variable_eq; domain := sort;
  key := state
|}.

(** ** Notations of the script *)

Definition sum (range : list nat) (x : nat -> process) : process := fold_right (fun i rest => x i ⊞ rest) delta range.
Definition par (range : list nat) (x : nat -> process) : process := fold_right (fun i rest => x i ∥ rest) eps range.

(** Each member of the range has the same probability. The last toss has the weight 1. *)
Fixpoint prob (range : list nat) (x : nat -> process) : process :=
  match range with
  | [] => delta
  | i :: rest => x i ⊕[Q2Qc (1 # Pos.of_nat (length range))] prob rest x
  end.

Definition assign (v : variable) (e : evaluation -> sort v) : process := Do (@Assign ring_signature v e).
Definition act (p : port) (j : nat) (m : evaluation -> message) : process := Do (@Data ring_signature (At p j) m).
Definition go (X : state) : process := @Var ring_signature X.

(** ** The ring *)

Section Ring.
Variables n k : nat.
Implicit Type s : evaluation.

Definition identities := seq 1 k.
Definition hops := seq 1 n.
Definition parities := [0; 1].

(** The channel between node [j] and its left neighbour: [(j - 1) mod n] in the integers. *)
Definition before (j : nat) : nat := (j + n - 1) mod n.

(** Node [j] waits for a message of this round. One that has made [n] hops is its own: no other node is active, so this
    one is the leader. *)
Definition hear (j : nat) (p : port) (channel : nat) (note : nat -> process) (next : state) : process :=
  sum identities (fun i => sum hops (fun h =>
    act p channel (fun s => (i, h, s (bit j)))
    · ((fun _ => h = n) :-> Do (@Basic ring_signature leader) ⊞ (fun _ => h <> n) :-> note i · go next))).

Definition hear_left j := hear j pr1 (before j) (fun i => assign (lpid j) (fun _ => i)).
Definition hear_right j := hear j pr2 j (fun i => assign (rpid j) (fun _ => i)).

Definition any_message (x : nat -> nat -> nat -> process) : process :=
  sum identities (fun i => sum hops (fun h => sum parities (fun b => x i h b))).

(** A passive node passes every message on, with one more hop. *)
Definition relay (j : nat) : process :=
  any_message (fun i h b =>
      act pr1 (before j) (fun _ => (i, h, b)) · act ps1 j (fun _ => (i, h + 1, b)) · go (P6 j)
    ⊞ act pr2 j (fun _ => (i, h, b)) · act ps2 (before j) (fun _ => (i, h + 1, b)) · go (P6 j)).

Definition equations (X : state) : process :=
  match X with
  | P j => assign (bit j) (fun _ => 1) · go (P1 j)
  | P1 j => prob identities (fun i =>
      assign (pid j) (fun _ => i)
      · act ps1 j (fun s => (s (pid j), 1, s (bit j)))
      · act ps2 (before j) (fun s => (s (pid j), 1, s (bit j))) · go (P2 j))
  | P2 j => hear_left j (P3 j) ⊞ hear_right j (P4 j)
  | P3 j => hear_right j (P5 j)
  | P4 j => hear_left j (P5 j)
  | P5 j =>
      let beaten s := s (lpid j) > s (pid j) \/ s (rpid j) > s (pid j) in
      beaten :-> relay j ⊞ (fun s => ~ beaten s) :-> assign (bit j) (fun s => (s (bit j) + 1) mod 2) · go (P1 j)
  | P6 j => relay j
  | C j => assign (ms1 j) (fun _ => empty) · assign (ms2 j) (fun _ => empty) · go (C' j)
  | C' j => any_message (fun i h b =>
      let m := (i, h, b) in
        act cr1 j (fun _ => m) · assign (ms1 j) (fun s => put m (s (ms1 j))) · go (C' j)
      ⊞ act cr2 j (fun _ => m) · assign (ms2 j) (fun s => put m (s (ms2 j))) · go (C' j)
      ⊞ (fun s => s (ms1 j) m > 0)
        :-> act cs1 j (fun _ => m) · assign (ms1 j) (fun s => take m (s (ms1 j))) · go (C' j)
      ⊞ (fun s => s (ms2 j) m > 0)
        :-> act cs2 j (fun _ => m) · assign (ms2 j) (fun s => take m (s (ms2 j))) · go (C' j))
  end.

Definition call (X : state) : process := @Rec ring_signature X equations.

(** The set H. Blocking these forces every send to meet its receive. *)
Definition blocked : actions := fun l =>
  match l with Carrying (At p _) _ => In p [ps1; ps2; pr1; pr2; cs1; cs2; cr1; cr2] | _ => False end.

Definition Ring : process := Encap blocked (par (seq 0 n) (fun j => call (P j) ∥ call (C j))).

(** ** Claim 1 *)

(** What each constant may read before it writes it. Nothing is hidden in the ring. *)
Definition needs (hiding : bool) (X : state) : variables := fun v =>
  if hiding then True else In v
    match X with
    | P _ | C _ | P6 _ => []
    | P1 j => [bit j]
    | P2 j => [bit j; pid j]
    | P3 j => [bit j; pid j; lpid j]
    | P4 j => [bit j; pid j; rpid j]
    | P5 j => [bit j; pid j; lpid j; rpid j]
    | C' j => [ms1 j; ms2 j]
    end.

Lemma reads_sum own b V range x : (forall i, reads_in own b V (x i)) -> reads_in own b V (sum range x).
Proof. induction range; cbn; auto. Qed.

Lemma reads_par own b V range x : (forall i, reads_in own b V (x i)) -> reads_in own b V (par range x).
Proof. induction range; cbn; auto. Qed.

Lemma reads_prob own b V range x : (forall i, reads_in own b V (x i)) -> reads_in own b V (prob range x).
Proof. induction range; cbn; auto. Qed.

Lemma equations_read b X : reads_in needs b (needs b X) (equations X).
Proof.
  destruct b; [now apply reads_everything|].
  destruct X; repeat first [reads_operator | apply reads_sum; intro | apply reads_prob; intro].
Qed.

Lemma ring_reads_nothing : reads (fun _ => False) Ring.
Proof. apply reads_par. intros j. split; (apply reads_rec with (own := needs); [easy | apply equations_read]). Qed.

Theorem claim1 sigma rho : Eval sigma Ring == Eval rho Ring.
Proof. now apply unread with (1 := ring_reads_nothing). Qed.

(** ** The constants satisfy their equations *)

Lemma prefixed_sum range x : (forall i, prefixed (x i)) -> prefixed (sum range x).
Proof. induction range; cbn; auto. Qed.

Lemma prefixed_prob range x : (forall i, prefixed (x i)) -> prefixed (prob range x).
Proof. induction range; cbn; auto. Qed.

Theorem equations_prefixed X : prefixed (equations X).
Proof.
  destruct X; repeat first [solve [prefixed] | apply prefixed_sum; intro | apply prefixed_prob; intro | split].
Qed.

Theorem equations_hold X : call X == fill call (equations X).
Proof. apply RDP, equations_prefixed. Qed.

End Ring.
