⍝ Pictures of the structure of arrays, drawn in APL.

∇DESCRIBE
 'DISPLAY draws any array in boxes that show its structure.'
 '  DISPLAY 1 ''AB'' (2 2⍴⍳4)'
 'On the top and left edges, → and ↓ mark axes, and ⊖ and ⌽ empty ones.'
 'On the bottom edge, ~ is numbers, ─ characters, + both, and ∊ nested.'
∇

∇Z←DISPLAY A;⎕IO;⎕ML;B
 ⍝ A character matrix. An empty array shows its prototype.
 ⎕IO←1 ⋄ ⎕ML←0
 :If 0=≡A
     Z←DISPLAY∆ROWS ⍕A
     :If ' '≡↑0⍴A ⋄ Z←Z⍪'-' ⋄ :EndIf
     :Return
 :EndIf
 B←(1⌈⍴A)⍴A
 :If 0∊⍴A ⋄ B←(⍴B)⍴⊂↑A ⋄ :EndIf
 :If 1=≡B
     Z←A DISPLAY∆FRAME DISPLAY∆ROWS ⍕B
 :Else
     Z←A DISPLAY∆FRAME DISPLAY∆GRID DISPLAY∆ROWS DISPLAY¨B
 :EndIf
∇

∇Z←DISPLAY∆ROWS A
 ⍝ Any array as a matrix of its rows.
 Z←((×/¯1↓⍴A),¯1↑1,⍴A)⍴A
∇

∇Z←DISPLAY∆GRID P;HEIGHTS;WIDTHS
 ⍝ A matrix of pictures as one picture, with blanks between the columns.
 HEIGHTS←⌈/↑¨⍴¨P
 WIDTHS←1+⌈⌿↑¨⌽¨⍴¨P
 Z←' ',↑⍪/,/(HEIGHTS∘.,WIDTHS)↑¨P
∇

∇Z←A DISPLAY∆FRAME P;TOP;SIDE;KIND;TEXT
 ⍝ The picture P in the box for the array A.
 TOP←'─→⊖'[1+(0<⍴⍴A)+0∊¯1↑1,⍴A]
 SIDE←'│↓⌽'[1+(1<⍴⍴A)+0∊¯1↓⍴A]
 TEXT←' '≡¨↑¨0⍴¨(1⌈×/⍴A)↑,A
 KIND←'~+─∊'[1+(3×1<≡A)⌈(∨/TEXT)+∧/TEXT]
 Z←(TOP,(¯1+↑⌽⍴P)⍴'─')⍪P⍪KIND,(¯1+↑⌽⍴P)⍴'─'
 Z←('┌',SIDE,((¯1+↑⍴P)⍴'│'),'└'),Z,'┐',((↑⍴P)⍴'│'),'┘'
∇
