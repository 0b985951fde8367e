(** * The axioms of data, guarded commands and evaluation

    A data term or a condition is a function of the evaluation map. So the paper's σ(e) is [fun _ => e sigma]. *)

From Pipa Require Import Congruence.
From Pipa Require Export AxiomsBasic.

Section Data.
Context {signature : Signature}.

(** ** IMP1 and IMP2 equate data and conditions. Here they are stated at each place where a process holds those. *)

Theorem IMP1 a e e' : (forall sigma, e sigma = e' sigma) -> Data a e == Data a e'.
Proof. now intros ->%functional_extensionality. Qed.

Theorem IMP1_assign v e e' : (forall sigma, e sigma = e' sigma) -> Assign v e == Assign v e'.
Proof. now intros ->%functional_extensionality. Qed.

Theorem IMP2 (phi : condition) x (psi : condition) : (forall sigma, phi sigma <-> psi sigma) -> phi :-> x == psi :-> x.
Proof.
  intros same. replace psi with phi; [reflexivity|]. extensionality sigma. now apply propositional_extensionality.
Qed.

(** ** Guarded commands *)

Theorem GC1 x : (fun _ => True) :-> x == x.
Proof. same_moves. Qed.

Theorem GC2 x : (fun _ => False) :-> x == delta.
Proof. same_moves. Qed.

Theorem GC3 phi : phi :-> delta == delta.
Proof. same_moves. Qed.

Theorem GC4 phi x y : phi :-> (x ⊞ y) == phi :-> x ⊞ phi :-> y.
Proof. same_moves. Qed.

Theorem GC5 phi x y : phi :-> x · y == (phi :-> x) · y.
Proof. same_moves. Qed.

Theorem GC6 phi psi x : phi :-> psi :-> x == (fun s => phi s /\ psi s) :-> x.
Proof. same_moves. Qed.

Theorem GC7 (phi psi : condition) x : resolved x -> (fun s => phi s \/ psi s) :-> x == phi :-> x ⊞ psi :-> x.
Proof. intros [h ->]%resolved_head. same_moves. Qed.

Theorem GC8 phi x y : (phi :-> x) ⌊ y == phi :-> (x ⌊ y).
Proof. same_moves. Qed.

Theorem GC9 phi x y : (phi :-> x) ∣ y == phi :-> (x ∣ y).
Proof. same_moves. Qed.

Theorem GC10 x phi y : x ∣ (phi :-> y) == phi :-> (x ∣ y).
Proof. same_moves. Qed.

Theorem GC11 phi x : Term (phi :-> x) == phi :-> Term x.
Proof. same_moves. Qed.

Theorem GC12 H phi x : Encap H (phi :-> x) == phi :-> Encap H x.
Proof. same_moves. Qed.

Theorem GC13 I phi x : Hide I (phi :-> x) == phi :-> Hide I x.
Proof. same_moves. Qed.

(** ** Evaluation *)

Theorem V0 sigma : Eval sigma eps == eps.
Proof. same_moves. Qed.

Theorem V1 sigma x : Eval sigma (tau · x) == tau · Eval sigma x.
Proof. compare_heads. compare_moves_with after_prefix. Qed.

Theorem V2 sigma a x : Eval sigma (Basic a · x) == Basic a · Eval sigma x.
Proof. compare_heads. compare_moves_with after_prefix. Qed.

Theorem V3 sigma a e x : Eval sigma (Data a e · x) == Data a (fun _ => e sigma) · Eval sigma x.
Proof. compare_heads. compare_moves_with after_prefix. Qed.

Theorem V4 sigma v e x :
  Eval sigma (Assign v e · x) == Assign v (fun _ => e sigma) · Eval (update sigma v (e sigma)) x.
Proof. compare_heads. compare_moves_with after_prefix. Qed.

Theorem V5 sigma x y : Eval sigma (x ⊞ y) == Eval sigma x ⊞ Eval sigma y.
Proof. same_moves. Qed.

Theorem V6 sigma phi x : Eval sigma (phi :-> x) == (fun _ => phi sigma) :-> Eval sigma x.
Proof. same_moves. Qed.

End Data.
