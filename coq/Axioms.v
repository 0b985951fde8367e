(** * The paper's axioms are valid

    This gathers each row of the table in src/kernel/rules/axioms.rs but pBE and pBED, under the kernel's name. The
    variables come in the order in which they first occur. Then come the range of each weight, the printed side
    condition and the printed premises. A4, CM3, CM4, CM8, CM9 and GC7 end with the condition that makes them sound. *)

From Pipa Require Export AxiomsBasic AxiomsMerge AxiomsRenaming AxiomsToss AxiomsData.
