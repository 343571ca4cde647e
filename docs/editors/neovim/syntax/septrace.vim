scriptencoding utf-8

if exists('b:current_syntax')
  finish
endif
let b:current_syntax = 'septrace'

syntax iskeyword @,48-57,_,'

syntax keyword septraceKeyword and axiom budget by def div do else emit end exists forall fun if
syntax keyword septraceKeyword import in inductive initial invariant lemma let match mod not notin or outline
syntax keyword septraceKeyword prefixof proof protocol qed ref seq then theorem times type using while with
syntax keyword septraceTactic apply assumption auto cases clear contradiction destruct exact
syntax keyword septraceTactic extensionality frame have induction intro inversion left obtain
syntax keyword septraceTactic reflexivity repeat revert rewrite right rule simp specialize split subst
syntax keyword septraceTactic try unfold
syntax keyword septraceSorry sorry
syntax keyword septraceConstant true false ε
syntax keyword septraceType Unit Bool Nat Int Val Exp Loc Prop Spec Trace

syntax match septraceOperator /[⊢⊣⇒⟹⇔∧∨¬∗−↦∀∃λ→≠≤≥∈∉⊑·×*+<=>!~\\-]\|:[=:+]\||-\|\/\\/
syntax match septraceConstant /[⊤⊥]\|#\k\+/
syntax match septraceNumber /\<\d\+\>/
syntax match septraceType /\<'\k\+/
syntax region septraceAttribute start=/@\[/ end=/\]/
syntax match septraceComment /\/\/.*/ contains=@Spell
syntax region septraceBlockComment start=/\/\*/ end=/\*\// contains=septraceBlockComment,@Spell
syntax sync fromstart

highlight default link septraceKeyword Keyword
highlight default link septraceTactic Function
highlight default link septraceSorry Todo
highlight default link septraceConstant Constant
highlight default link septraceNumber Number
highlight default link septraceType Type
highlight default link septraceOperator Operator
highlight default link septraceAttribute PreProc
highlight default link septraceComment Comment
highlight default link septraceBlockComment Comment
