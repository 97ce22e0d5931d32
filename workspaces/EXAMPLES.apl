⍝ Short programs to read, run and step through.

GLIDER←6 6⍴0 1 0 0 0 0 0 0 1 0 0 0 1 1 1 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0

∇DESCRIBE
 'EXAMPLES has short programs. )ED NAME shows one, and )EXPLAIN a line.'
 '  PRIMES 50            by a sieve, with a control structure'
 '  FACTORS 360          with labels and branches'
 '  PASCAL 6             by an outer product'
 '  PERMUTATIONS 3       by recursion'
 '  QUICKSORT 3 1 2      a dfn'
 '  AVERAGE 1 2 6        a train inside a dfn'
 '  ROMAN 1966           by encoding and replicating'
 '  HANOI 3              the moves, from peg to peg'
 '  PICTURE LIFE GLIDER  a generation of the Game of Life'
 '  {2○⍵} SETTLE 1       an operator that finds a fixed point'
∇

∇Z←PRIMES N;IS;P
 ⍝ The primes up to N.
 IS←1<⍳N
 :For P :In 1↓⍳⌊N*0.5
     :If IS[P] ⋄ IS[P×(P-1)↓⍳⌊N÷P]←0 ⋄ :EndIf
 :EndFor
 Z←IS/⍳N
∇

∇Z←FACTORS N;D
 ⍝ The prime factors of N.
 Z←⍬ ⋄ D←2
TRY:→(N<D×D)/LAST
 →(0=D|N)/FOUND
 D←D+1
 →TRY
FOUND:Z←Z,D ⋄ N←N÷D
 →TRY
LAST:Z←Z,(N>1)/N
∇

∇Z←PASCAL N
 ⍝ The first N rows of the triangle.
 Z←⍉(¯1+⍳N)∘.!¯1+⍳N
∇

∇Z←PERMUTATIONS N;REST;FIRST
 ⍝ A row for each ordering of ⍳N.
 Z←1 0⍴0
 →(N=0)/0
 REST←PERMUTATIONS N-1
 Z←(0,N)⍴0
 :For FIRST :In ⍳N
     Z←Z⍪FIRST,REST+REST≥FIRST
 :EndFor
∇

QUICKSORT←{
    1≥≢⍵:⍵
    SIDE←×⍵-⍵[⌈(≢⍵)÷2]
    (∇(SIDE<0)/⍵),((SIDE=0)/⍵),∇(SIDE>0)/⍵
}

AVERAGE←{(+/÷≢)⍵}

∇Z←ROMAN N;SHAPES;DIGITS
 ⍝ For 1 to 3999. A digit has the same shape in every place: 1 is that place's one, 2 its five, 3 its ten.
 SHAPES←⍬(,1)(1 1)(1 1 1)(1 2)(,2)(2 1)(2 1 1)(2 1 1 1)(1 3)
 DIGITS←10 10 10 10⊤N
 Z←'IVXLCDM'[∊6 4 2 0+SHAPES[1+DIGITS]]
∇

∇Z←PEGS HANOI N
 ⍝ A row for each move that takes N discs from the first peg to the second.
 :If 0=⎕NC 'PEGS' ⋄ PEGS←1 2 3 ⋄ :EndIf
 Z←0 2⍴0
 →(N=0)/0
 Z←(PEGS[1 3 2]HANOI N-1)⍪PEGS[1 2]⍪PEGS[3 2 1]HANOI N-1
∇

∇Z←LIFE B;ROWS;NEAR
 ⍝ The next generation, on a board whose edges meet.
 ROWS←(¯1⊖B)+B+1⊖B
 NEAR←((¯1⌽ROWS)+ROWS+1⌽ROWS)-B
 Z←(NEAR=3)∨B∧NEAR=2
∇

∇Z←PICTURE B
 Z←'.#'[1+B]
∇

∇Z←(F SETTLE)X;TURNS
 ⍝ Applies F until nothing changes.
 :For TURNS :In ⍳1000
     Z←F X
     →(Z≡X)/0
     X←Z
 :EndFor
 ⎕ES 'IT DOES NOT SETTLE'
∇
