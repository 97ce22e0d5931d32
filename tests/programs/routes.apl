⍝ Edit distance by scans, and shortest routes by a min-plus closure and by Dijkstra's method.
⎕ML←1
distance←{
    target←⍵
    next←{n←⍳≢⍵ ⋄ n+⌊\((1+⊃⍵),(1+1↓⍵)⌊(¯1↓⍵)+target≠⍺)-n}
    ⊃⌽⊃next/(⌽⍺),⊂0,⍳≢⍵
}
words←'kitten' 'sitting' 'mitten' 'fitting' 'kin'
∘.distance⍨words
far←999
edges←(1 2 7)(1 3 9)(1 6 14)(2 3 10)(2 4 15)(3 4 11)(3 6 2)(4 5 6)(5 6 9)
cost←(⊢⌊⍉)(⊃∘⌽¨edges)@(2↑¨edges)⊢far×∘.≠⍨⍳6
⎕←all←⌊.+⍨⍣≡cost
dijkstra←{
    ⍺←0×⍵
    ∧/⍺:⍵
    near←⊃⍋⍵+far×⍺
    (1@near⊢⍺)∇ ⍵⌊cost[near;]+near⊃⍵
}
all≡dijkstra⍤1⊢far×∘.≠⍨⍳6
