// Theorem 3. For each axiom of `core/rules.sl` and `core/adequacy.sl`, one of these files has a
// theorem of the same name and statement. `septrace check --foundational` puts it in its place.

import model/entailments
import model/triples
import model/commands
import model/adequacy
