⍝ Reads comma-separated text, and groups it by one key and by two.
⎕ML←1
split←≠⊆⊢
text←'north,nuts,12,2.5;south,bolts,3,4;north,bolts,7,4;east,nuts,20,2.25;south,nuts,5,2.5;north,nuts,1,3'
(region item count price)←↓⍉↑','split¨';'split text
amount←count×⍥(⍎¨)price
mean←+/÷≢
sort←{⍵[⍋⍵]}
table←region{⍺,(≢⍵),(+/⍵),mean ⍵}⌸amount
table←table[⍒table[;3];]
(↑table[;1]),3 0 8 2 8 2⍕0 1↓table
regions←sort∪region
items←sort∪item
cross←0⍴⍨≢¨regions items
cross[(regions⍳region),¨items⍳item]+←amount
(↑regions),8 2⍕cross
⊃{⍺,', ',⍵}/(≠region)/region
+/⍤1⊢cross÷⍤1+⌿cross
