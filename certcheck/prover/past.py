"""Every counterexample found so far. Each of section 3's statements meets them first."""

from certcheck.prover.spaces import Cases
from certcheck.shipped import folder

PAST = Cases.stored(folder("proofs") / "counterexamples")
