⍝ The game of life on a torus, and then a planet's orbit by leapfrog steps.
⎕ML←1
life←{⊃1 ⍵∨.∧3 4=+/,¯1 0 1∘.⊖¯1 0 1∘.⌽⊂⍵}
glider←1@((1 2)(2 3)(3 1)(3 2)(3 3))⊢6 6⍴0
'.#'[1+life⍣10⊢glider]
glider≡life⍣24⊢glider
norm←0.5*⍨+.×⍨
step←{
    dt←⍺
    p v←⍵
    pull←-⊢÷3*⍨norm
    v+←(dt÷2)×pull p
    p+←dt×v
    p (v+(dt÷2)×pull p)
}
energy←{p v←⍵ ⋄ (0.5×v+.×v)-÷norm p}
end←0.01 step⍣500⊢(1 0)(0 1.2)
10 5⍕∊end,energy end
