(** * [alike] is the textbook's lifting of an equivalence to distributions

    Semantics.v compares means, because that suits the proofs. The usual definition compares the probability of each
    class. *)

From Pipa Require Export Distributions.

Section Classes.
Context {signature : Signature}.
Variable R : process -> process -> Prop.
Context {equivalence : Equivalence R}.

(** The probability that [x] resolves to a head in the class of [h]. *)
Definition class_probability (x h : process) : Qc := mean x (fun k => indicator (R h k)).

Lemma same_class h k k' : R k k' -> decide (R h k) = decide (R h k').
Proof. intros related. apply decide_iff. now rewrite related. Qed.

(** By induction on a list of the outcomes at which [f] is not 0: each step takes one class out of [f]. *)
Lemma means_by_classes x y : (forall h, class_probability x h = class_probability y h) ->
  forall heads f, respects R f -> (forall k, outcome x k \/ outcome y k -> In k heads \/ f k = 0) ->
  mean x f = mean y f.
Proof.
  intros same. induction heads as [|h heads IH]; intros f constant listed.
  - rewrite !mean_constant_on with (c := 0); [reflexivity|..]; intros k found; destruct (listed k) as [[]|]; auto.
  - set (rest := fun k => if decide (R h k) then 0 else f k).
    assert (parts : forall z, mean z f = f h * class_probability z h + 1 * mean z rest).
    { intros z. unfold class_probability. rewrite <- mean_linear. apply mean_ext. intros k _. unfold indicator, rest.
      destruct (decide_spec (R h k)) as [related|]; [rewrite (constant h k related)|]; ring. }
    rewrite !parts, same, (IH rest); [reflexivity|..]; unfold rest.
    + intros k k' related. now rewrite (same_class h k k'), (constant k k').
    + intros k found. destruct (decide_spec (R h k)) as [|outside]; [now right|].
      destruct (listed k found) as [[<-|]|]; auto. now destruct outside.
Qed.

Theorem alike_classes x y : alike R x y <-> forall h, class_probability x h = class_probability y h.
Proof.
  split.
  - intros same h. apply same. intros k k' related. unfold indicator. now rewrite (same_class h k k').
  - intros same f constant. apply means_by_classes with (map snd (resolve x) ++ map snd (resolve y)); try assumption.
    intros k found. left. apply in_or_app. exact found.
Qed.

End Classes.
