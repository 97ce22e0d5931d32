⍝ Parses and evaluates a small Lisp with closures.
⎕ML←1
tokens←{' '(≠⊆⊢)∊{⍵∊'()':' ',⍵,' ' ⋄ ⍵}¨⍵}
parse←{
    first rest←(⊃⍵)(1↓⍵)
    ∧/first∊⎕D:(⍎first)rest
    first≢,'(':first rest
    ⍬{
        0=≢⍵:'unclosed'⎕SIGNAL 500
        (⊃⍵)≡,')':('list' ⍺)(1↓⍵)
        item rest←parse ⍵
        (⍺,⊂item)∇ rest
    }rest
}
eval←{
    names values←env←⍺
    0=≡⍵:⍵
    1=≡⍵:(names⍳⊂⍵)⊃values
    head args←(⊃,⍥⊂1∘↓)2⊃⍵
    head≡'if':env ∇(3-env ∇⊃args)⊃args
    head≡'fn':env(2⊃⊃args)(2⊃args)
    given←(⊂env)∇¨args
    known←,¨'+-*<'
    (⊂head)∊known:⍎('+-×<'[known⍳⊂head]),'/given'
    outer params body←env ∇ head
    (params given,¨outer)∇ body
}
run←{500::'unclosed' ⋄ 3::'unbound' ⋄ ⍬ ⍬ eval⊃parse tokens ⍵}
run '(+ 1 (* 2 3) (- 10 4))'
run '(((fn (a) (fn (b) (* a b))) 6) 7)'
run '((fn (f n) (f f n)) (fn (me n) (if (< n 2) 1 (* n (me me (- n 1))))) 10)'
run '(+ 1 (* 2 3)'
run '(+ 1 x)'
