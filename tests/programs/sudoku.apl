⍝ Solves a sudoku by trying the cell that has the fewest choices.
⎕IO←0 ⋄ ⎕ML←1
row col←↓9 9⊤⍳81
peers←⊃∨/∘.=⍨¨row col ((⌊col÷3)+3×⌊row÷3)
solve←{
    open←⍸⍵=0
    0=≢open:⍵
    grid←⍵
    choices←{(1+⍳9)~peers[⍵;]/grid}¨open
    best←⊃⍋≢¨choices
    try←{
        0=≢⍵:⍬
        found←solve (⊃⍵)@(best⊃open)⊢grid
        ×≢found:found
        ∇ 1↓⍵
    }
    try best⊃choices
}
puzzle←'.......1.4.........2...........5.4.7..8...3....1.9....3..4..2...5.1........8.6...'
9 9⍴solve 10|'.123456789'⍳puzzle
