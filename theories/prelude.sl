// What is in scope in every file.

import core/data
import core/induction
import core/sequence
import core/sequence_lemmas
import core/program
import core/rules
import core/markers
import core/outlines
import core/proof_mode
