⍝ Fills and justifies a paragraph, and then counts its commonest words.
∇Z←SQUEEZE T;B
B←T≠' '
Z←(B∨(1↓B,0)∧∨\B)/T
∇
∇Z←W SPREAD L;GAPS;N;EXTRA
Z←W↑L
→(0=N←+/GAPS←L=' ')/0
EXTRA←W-⍴L
Z←(1+GAPS\(⌊EXTRA÷N)+(⍳N)≤N|EXTRA)/L
∇
∇Z←W JUSTIFY T;CUT
Z←(0,W)⍴''
T←SQUEEZE T
MORE:→(W≥⍴T)/LAST
CUT←(W+1)-(⌽(W+1)↑T)⍳' '
Z←Z,[1]W SPREAD CUT↑T
T←(CUT+1)↓T
→MORE
LAST:Z←Z,[1]W↑T
∇
∇Z←N COMMONEST T;WORDS;SEEN;COUNT;ORDER
WORDS←(T∊'abcdefghijklmnopqrstuvwxyz')⊂T
SEEN←((WORDS⍳WORDS)=⍳⍴WORDS)/WORDS
COUNT←+/SEEN∘.≡WORDS
ORDER←N↑⍒COUNT
Z←(⊃SEEN[ORDER]),3 0⍕((⍴ORDER),1)⍴COUNT[ORDER]
∇
TEXT←'  the tide comes in and the tide goes   out, and all the boats that lie in '
TEXT←TEXT,'the harbour rise and fall with it, as the boats have done all along.  '
'|',(28 JUSTIFY TEXT),'|'
4 COMMONEST TEXT
