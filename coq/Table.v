(** * The kernel's table of axioms

    This file is written by src/coq/tests.rs from src/kernel/rules/axioms.rs, and a test fails if the two differ.
    So these are the statements that the kernel uses, with the conditions under which it takes an instance to be sound. *)

From Pipa Require Export Sets.

Section Table.
Context {signature : Signature} {sorted : Sorted value}.

Theorem row_A1 (x : process) (y : process) :
  x ⊞ y == y ⊞ x.
Proof. intros. now apply A1. Qed.

Theorem row_A2 (x : process) (y : process) (z : process) :
  (x ⊞ y) ⊞ z == x ⊞ (y ⊞ z).
Proof. intros. now apply A2. Qed.

Theorem row_A3' (a : action) :
  a ⊞ a == a.
Proof. intros. now apply A3'. Qed.

Theorem row_A3'' :
  eps ⊞ eps == eps.
Proof. intros. now apply A3''. Qed.

Theorem row_A4 (x : process) (y : process) (z : process) :
  resolved z \/ never_ends x \/ never_ends y ->
  (x ⊞ y) · z == (x · z) ⊞ (y · z).
Proof. intros. now apply A4. Qed.

Theorem row_A5 (x : process) (y : process) (z : process) :
  (x · y) · z == x · (y · z).
Proof. intros. now apply A5. Qed.

Theorem row_A6 (x : process) :
  x ⊞ delta == x.
Proof. intros. now apply A6. Qed.

Theorem row_A7 (x : process) :
  delta · x == delta.
Proof. intros. now apply A7. Qed.

Theorem row_A8 (x : process) :
  x · eps == x.
Proof. intros. now apply A8. Qed.

Theorem row_A9 (x : process) :
  eps · x == x.
Proof. intros. now apply A9. Qed.

Theorem row_CM1E' (x : process) (y : process) :
  x == x ⊞ x ->
  y == y ⊞ y ->
  x ∥ y == (x ⌊ y) ⊞ ((y ⌊ x) ⊞ ((x ∣ y) ⊞ ((Term x) · (Term y)))).
Proof. intros. now apply CM1E'. Qed.

Theorem row_CM2E (x : process) :
  eps ⌊ x == delta.
Proof. intros. now apply CM2E. Qed.

Theorem row_CM3 (alpha : action) (x : process) (y : process) :
  resolved y ->
  (alpha · x) ⌊ y == alpha · (x ∥ y).
Proof. intros. now apply CM3. Qed.

Theorem row_CM4 (x : process) (y : process) (z : process) :
  resolved z ->
  (x ⊞ y) ⌊ z == (x ⌊ z) ⊞ (y ⌊ z).
Proof. intros. now apply CM4. Qed.

Theorem row_CM5E (x : process) :
  eps ∣ x == delta.
Proof. intros. now apply CM5E. Qed.

Theorem row_CM6E (x : process) :
  x ∣ eps == delta.
Proof. intros. now apply CM6E. Qed.

Theorem row_CM7 (a : action) (x : process) (b : action) (y : process) :
  constant a ->
  constant b ->
  (a · x) ∣ (b · y) == (action_gamma a b) · (x ∥ y).
Proof. intros. now apply CM7. Qed.

Theorem row_CM8 (x : process) (y : process) (z : process) :
  resolved z ->
  (x ⊞ y) ∣ z == (x ∣ z) ⊞ (y ∣ z).
Proof. intros. now apply CM8. Qed.

Theorem row_CM9 (x : process) (y : process) (z : process) :
  resolved x ->
  x ∣ (y ⊞ z) == (x ∣ y) ⊞ (x ∣ z).
Proof. intros. now apply CM9. Qed.

Theorem row_CM10 (x : process) :
  delta ∣ x == delta.
Proof. intros. now apply CM10. Qed.

Theorem row_CM11 (x : process) :
  x ∣ delta == delta.
Proof. intros. now apply CM11. Qed.

Theorem row_CM12 (a : action) (b : action) :
  constant a ->
  constant b ->
  a ∣ b == action_gamma a b.
Proof. intros. now apply CM12. Qed.

Theorem row_TE1 :
  Term eps == eps.
Proof. intros. now apply TE1. Qed.

Theorem row_TE2 (alpha : action) :
  Term alpha == delta.
Proof. intros. now apply TE2. Qed.

Theorem row_TE3 (x : process) (y : process) :
  Term (x ⊞ y) == (Term x) ⊞ (Term y).
Proof. intros. now apply TE3. Qed.

Theorem row_TE4 (x : process) (y : process) :
  Term (x · y) == (Term x) · (Term y).
Proof. intros. now apply TE4. Qed.

Theorem row_D0 (H : actions) :
  Encap H eps == eps.
Proof. intros. now apply D0. Qed.

Theorem row_D1 (H : actions) (alpha : action) :
  outside alpha H ->
  Encap H alpha == alpha.
Proof. intros. now apply D1. Qed.

Theorem row_D2 (H : actions) (alpha : action) :
  inside alpha H ->
  Encap H alpha == delta.
Proof. intros. now apply D2. Qed.

Theorem row_D3 (H : actions) (x : process) (y : process) :
  Encap H (x ⊞ y) == (Encap H x) ⊞ (Encap H y).
Proof. intros. now apply D3. Qed.

Theorem row_D4 (H : actions) (x : process) (y : process) :
  Encap H (x · y) == (Encap H x) · (Encap H y).
Proof. intros. now apply D4. Qed.

Theorem row_T0 (I : actions) :
  Hide I eps == eps.
Proof. intros. now apply T0. Qed.

Theorem row_T1 (I : actions) (alpha : action) :
  outside alpha I ->
  Hide I alpha == alpha.
Proof. intros. now apply T1. Qed.

Theorem row_T2 (I : actions) (alpha : action) :
  inside alpha I ->
  Hide I alpha == tau.
Proof. intros. now apply T2. Qed.

Theorem row_T3 (I : actions) (x : process) (y : process) :
  Hide I (x ⊞ y) == (Hide I x) ⊞ (Hide I y).
Proof. intros. now apply T3. Qed.

Theorem row_T4 (I : actions) (x : process) (y : process) :
  Hide I (x · y) == (Hide I x) · (Hide I y).
Proof. intros. now apply T4. Qed.

Theorem row_pA1 (x : process) (p : Qc) (y : process) :
  probability p ->
  x ⊕[p] y == y ⊕[1 - p] x.
Proof. intros. now apply pA1. Qed.

Theorem row_pA2 (x : process) (p : Qc) (y : process) (q : Qc) (z : process) :
  probability p ->
  probability q ->
  (x ⊕[p] y) ⊕[q] z == x ⊕[p * q] (y ⊕[((1 - p) * q) / (1 - (p * q))] z).
Proof. intros. now apply pA2. Qed.

Theorem row_pA3 (x : process) (p : Qc) :
  probability p ->
  x ⊕[p] x == x.
Proof. intros. now apply pA3. Qed.

Theorem row_pA4 (x : process) (p : Qc) (y : process) (z : process) :
  probability p ->
  (x ⊕[p] y) · z == (x · z) ⊕[p] (y · z).
Proof. intros. now apply pA4. Qed.

Theorem row_pA5 (x : process) (p : Qc) (y : process) (z : process) :
  probability p ->
  (x ⊕[p] y) ⊞ z == (x ⊞ z) ⊕[p] (y ⊞ z).
Proof. intros. now apply pA5. Qed.

Theorem row_pA6 (x : process) (y : process) :
  x ⊕[1] y == x.
Proof. intros. now apply pA6. Qed.

Theorem row_pCM1 (x : process) (p : Qc) (y : process) (z : process) :
  probability p ->
  (x ⊕[p] y) ∥ z == (x ∥ z) ⊕[p] (y ∥ z).
Proof. intros. now apply pCM1. Qed.

Theorem row_pCM2 (x : process) (y : process) (p : Qc) (z : process) :
  probability p ->
  x ∥ (y ⊕[p] z) == (x ∥ y) ⊕[p] (x ∥ z).
Proof. intros. now apply pCM2. Qed.

Theorem row_pCM3 (x : process) (p : Qc) (y : process) (z : process) :
  probability p ->
  (x ⊕[p] y) ⌊ z == (x ⌊ z) ⊕[p] (y ⌊ z).
Proof. intros. now apply pCM3. Qed.

Theorem row_pCM4 (x : process) (y : process) (p : Qc) (z : process) :
  probability p ->
  x ⌊ (y ⊕[p] z) == (x ⌊ y) ⊕[p] (x ⌊ z).
Proof. intros. now apply pCM4. Qed.

Theorem row_pCM5 (x : process) (p : Qc) (y : process) (z : process) :
  probability p ->
  (x ⊕[p] y) ∣ z == (x ∣ z) ⊕[p] (y ∣ z).
Proof. intros. now apply pCM5. Qed.

Theorem row_pCM6 (x : process) (y : process) (p : Qc) (z : process) :
  probability p ->
  x ∣ (y ⊕[p] z) == (x ∣ y) ⊕[p] (x ∣ z).
Proof. intros. now apply pCM6. Qed.

Theorem row_pTE (x : process) (p : Qc) (y : process) :
  probability p ->
  Term (x ⊕[p] y) == (Term x) ⊕[p] (Term y).
Proof. intros. now apply pTE. Qed.

Theorem row_pD (H : actions) (x : process) (p : Qc) (y : process) :
  probability p ->
  Encap H (x ⊕[p] y) == (Encap H x) ⊕[p] (Encap H y).
Proof. intros. now apply pD. Qed.

Theorem row_pT (I : actions) (x : process) (p : Qc) (y : process) :
  probability p ->
  Hide I (x ⊕[p] y) == (Hide I x) ⊕[p] (Hide I y).
Proof. intros. now apply pT. Qed.

Theorem row_pBE (alpha : action) (x : process) (y : process) (p : Qc) (z : process) :
  probability p ->
  x == x ⊞ x ->
  y == y ⊞ y ->
  Term (x ⊞ y) == delta ->
  alpha · (((tau · (x ⊞ y)) ⊞ x) ⊕[p] z) == alpha · ((x ⊞ y) ⊕[p] z).
Proof. intros. now apply pBE. Qed.

Theorem row_IMP1 (e : evaluation -> value) (e' : evaluation -> value) :
  (forall s, ((e s) ≟ (e' s)) = true) ->
  forall s : evaluation, (e s) = (e' s).
Proof. intros. now apply IMP1_computed. Qed.

Theorem row_IMP2 (phi : evaluation -> bool) (psi : evaluation -> bool) :
  (forall s, ((phi s) ≟ (psi s)) = true) ->
  forall s : evaluation, (phi s) = (psi s).
Proof. intros. now apply IMP2_computed. Qed.

Theorem row_GC1 (x : process) :
  holds (fun s => true) :-> x == x.
Proof. intros. now apply GC1_computed. Qed.

Theorem row_GC2 (x : process) :
  holds (fun s => false) :-> x == delta.
Proof. intros. now apply GC2_computed. Qed.

Theorem row_GC3 (phi : evaluation -> bool) :
  holds (fun s => phi s) :-> delta == delta.
Proof. intros. now apply GC3. Qed.

Theorem row_GC4 (phi : evaluation -> bool) (x : process) (y : process) :
  holds (fun s => phi s) :-> (x ⊞ y) == (holds (fun s => phi s) :-> x) ⊞ (holds (fun s => phi s) :-> y).
Proof. intros. now apply GC4. Qed.

Theorem row_GC5 (phi : evaluation -> bool) (x : process) (y : process) :
  holds (fun s => phi s) :-> (x · y) == (holds (fun s => phi s) :-> x) · y.
Proof. intros. now apply GC5. Qed.

Theorem row_GC6 (phi : evaluation -> bool) (psi : evaluation -> bool) (x : process) :
  holds (fun s => phi s) :-> (holds (fun s => psi s) :-> x) == holds (fun s => andb (phi s) (psi s)) :-> x.
Proof. intros. now apply GC6_computed. Qed.

Theorem row_GC7 (phi : evaluation -> bool) (psi : evaluation -> bool) (x : process) :
  resolved x ->
  holds (fun s => orb (phi s) (psi s)) :-> x == (holds (fun s => phi s) :-> x) ⊞ (holds (fun s => psi s) :-> x).
Proof. intros. now apply GC7_computed. Qed.

Theorem row_GC8 (phi : evaluation -> bool) (x : process) (y : process) :
  (holds (fun s => phi s) :-> x) ⌊ y == holds (fun s => phi s) :-> (x ⌊ y).
Proof. intros. now apply GC8. Qed.

Theorem row_GC9 (phi : evaluation -> bool) (x : process) (y : process) :
  (holds (fun s => phi s) :-> x) ∣ y == holds (fun s => phi s) :-> (x ∣ y).
Proof. intros. now apply GC9. Qed.

Theorem row_GC10 (x : process) (phi : evaluation -> bool) (y : process) :
  x ∣ (holds (fun s => phi s) :-> y) == holds (fun s => phi s) :-> (x ∣ y).
Proof. intros. now apply GC10. Qed.

Theorem row_GC11 (phi : evaluation -> bool) (x : process) :
  Term (holds (fun s => phi s) :-> x) == holds (fun s => phi s) :-> (Term x).
Proof. intros. now apply GC11. Qed.

Theorem row_GC12 (H : actions) (phi : evaluation -> bool) (x : process) :
  Encap H (holds (fun s => phi s) :-> x) == holds (fun s => phi s) :-> (Encap H x).
Proof. intros. now apply GC12. Qed.

Theorem row_GC13 (I : actions) (phi : evaluation -> bool) (x : process) :
  Hide I (holds (fun s => phi s) :-> x) == holds (fun s => phi s) :-> (Hide I x).
Proof. intros. now apply GC13. Qed.

Theorem row_V0 (sigma : evaluation) :
  Eval sigma eps == eps.
Proof. intros. now apply V0. Qed.

Theorem row_V1 (sigma : evaluation) (x : process) :
  Eval sigma (tau · x) == tau · (Eval sigma x).
Proof. intros. now apply V1. Qed.

Theorem row_V2 (sigma : evaluation) (a : name) (x : process) :
  Eval sigma ((Basic a) · x) == (Basic a) · (Eval sigma x).
Proof. intros. now apply V2. Qed.

Theorem row_V3 (sigma : evaluation) (a : name) (e : evaluation -> value) (x : process) :
  Eval sigma ((Data a (fun s => e s)) · x) == (Data a (fun s => e sigma)) · (Eval sigma x).
Proof. intros. now apply V3. Qed.

Theorem row_V4 (sigma : evaluation) (v : flexible) (e : evaluation -> domain v) (x : process) :
  Eval sigma ((Assign v (fun s => e s)) · x) == (Assign v (fun s => e sigma)) · (Eval (update sigma v (e sigma)) x).
Proof. intros. now apply V4. Qed.

Theorem row_V5 (sigma : evaluation) (x : process) (y : process) :
  Eval sigma (x ⊞ y) == (Eval sigma x) ⊞ (Eval sigma y).
Proof. intros. now apply V5. Qed.

Theorem row_V6 (sigma : evaluation) (phi : evaluation -> bool) (x : process) :
  Eval sigma (holds (fun s => phi s) :-> x) == holds (fun s => phi sigma) :-> (Eval sigma x).
Proof. intros. now apply V6. Qed.

Theorem row_CM7Da (a : name) (e : evaluation -> value) (x : process) (b : name) (e' : evaluation -> value) (y : process) :
  gamma a b = Some (name_gamma a b) ->
  ((Data a (fun s => e s)) · x) ∣ ((Data b (fun s => e' s)) · y) == (holds (fun s => (e s) ≟ (e' s)) :-> (Data (name_gamma a b) (fun s => e s))) · (x ∥ y).
Proof. intros. now apply CM7Da_computed. Qed.

Theorem row_CM7Db (a : name) (e : evaluation -> value) (x : process) (b : name) (e' : evaluation -> value) (y : process) :
  gamma a b = None ->
  ((Data a (fun s => e s)) · x) ∣ ((Data b (fun s => e' s)) · y) == delta.
Proof. intros. now apply CM7Db. Qed.

Theorem row_CM7Dc (a : name) (e : evaluation -> value) (x : process) (alpha : action) (y : process) :
  no_data alpha ->
  ((Data a (fun s => e s)) · x) ∣ (alpha · y) == delta.
Proof. intros. now apply CM7Dc. Qed.

Theorem row_CM7Dd (alpha : action) (x : process) (a : name) (e : evaluation -> value) (y : process) :
  no_data alpha ->
  (alpha · x) ∣ ((Data a (fun s => e s)) · y) == delta.
Proof. intros. now apply CM7Dd. Qed.

Theorem row_CM7De (v : flexible) (e : evaluation -> domain v) (x : process) (alpha : action) (y : process) :
  ((Assign v (fun s => e s)) · x) ∣ (alpha · y) == delta.
Proof. intros. now apply CM7De. Qed.

Theorem row_CM7Df (alpha : action) (x : process) (v : flexible) (e : evaluation -> domain v) (y : process) :
  (alpha · x) ∣ ((Assign v (fun s => e s)) · y) == delta.
Proof. intros. now apply CM7Df. Qed.

Theorem row_pGC (phi : evaluation -> bool) (x : process) (p : Qc) (y : process) :
  probability p ->
  holds (fun s => phi s) :-> (x ⊕[p] y) == (holds (fun s => phi s) :-> x) ⊕[p] (holds (fun s => phi s) :-> y).
Proof. intros. now apply pGC. Qed.

Theorem row_pV (sigma : evaluation) (x : process) (p : Qc) (y : process) :
  probability p ->
  Eval sigma (x ⊕[p] y) == (Eval sigma x) ⊕[p] (Eval sigma y).
Proof. intros. now apply pV. Qed.

Theorem row_pBED (alpha : action) (phi : evaluation -> bool) (x : process) (y : process) (p : Qc) (z : process) :
  probability p ->
  x == x ⊞ x ->
  y == y ⊞ y ->
  Term (x ⊞ y) == delta ->
  x ⊞ y == holds (fun s => phi s) :-> (x ⊞ y) ->
  alpha · (((holds (fun s => phi s) :-> (tau · (x ⊞ y))) ⊞ (holds (fun s => phi s) :-> x)) ⊕[p] z) == alpha · ((holds (fun s => phi s) :-> (x ⊞ y)) ⊕[p] z).
Proof. intros. now apply pBED. Qed.

End Table.
