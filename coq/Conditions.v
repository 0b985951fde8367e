(** * The side conditions that the paper prints beside its axioms *)

From Pipa Require Export Notation.

Section Conditions.
Context {signature : Signature}.

(** What [a] and [b] range over in CM7 and CM12. *)
Definition constant (alpha : action) : Prop := match alpha with Delta | Tau | Basic _ => True | _ => False end.

(** The paper's γ on constants. *)
Definition action_gamma (alpha beta : action) : action :=
  match alpha, beta with
  | Basic a, Basic b => match gamma a b with Some c => Basic c | None => Delta end
  | _, _ => Delta
  end.

(** α is not a data parameterized action. *)
Definition no_data (alpha : action) : Prop := match alpha with Data _ _ => False | _ => True end.

(** α ∈ H and α ∉ H, whatever the evaluation map. [Delta] and [Tau] are outside every set. *)
Definition inside (alpha : action) (H : actions) : Prop :=
  forall sigma, match label_of sigma alpha with Some l => member l H | None => False end.

Definition outside (alpha : action) (H : actions) : Prop :=
  forall sigma, match label_of sigma alpha with Some l => ~ member l H | None => True end.

End Conditions.
