⍝ Text and dates. Each function works in either origin.

∇DESCRIBE
 'UTILITY has functions for text:'
 '  UPPER T, LOWER T     change the case of the letters A to Z'
 '  TRIM T, SQUEEZE T    drop outer blanks, and repeated ones too'
 '  WORDS T              the words of a text'
 '  '','' SPLIT T          the fields between delimiters, empty ones too'
 '  '', '' JOIN V          the reverse'
 '  ''OLD'' ''NEW'' REPLACE T'
 '  20 CENTRE T, 20 WRAP T'
 'and for dates, each a year, a month and a day:'
 '  TODAY, LEAP YEAR, WEEKDAY D, ISO D'
 '  DAYS D               the days since 1970-01-01'
 '  DATE N               the reverse, as in DATE 30+DAYS TODAY'
 'P SVOFFER N is P ⎕SVO N, and waits up to 15 seconds for the offers to be accepted.'
∇

∇Z←UPPER T;C
 C←⎕UCS T
 Z←⎕UCS C-32×(C≥97)∧C≤122
∇

∇Z←LOWER T;C
 C←⎕UCS T
 Z←⎕UCS C+32×(C≥65)∧C≤90
∇

∇Z←TRIM T;KEPT
 KEPT←' '≠,T
 Z←((∨\KEPT)∧⌽∨\⌽KEPT)/,T
∇

∇Z←SQUEEZE T
 Z←TRIM(~'  '⍷,T)/,T
∇

∇Z←WORDS T;⎕ML
 ⎕ML←0
 Z←(' '≠,T)⊂,T
∇

∇Z←DELIMITER SPLIT T;⎕ML
 ⎕ML←0
 T←(1↑DELIMITER),T
 Z←1↓¨(+\T∊DELIMITER)⊂T
∇

∇Z←DELIMITER JOIN V
 Z←(≢,DELIMITER)↓'',∊(⊂DELIMITER),¨V
∇

∇Z←PAIR REPLACE T;⎕IO;OLD;NEW;FREE;AT
 ⍝ Replaces from the left. Occurrences do not overlap.
 ⎕IO←0
 (OLD NEW)←,¨PAIR
 T←,T ⋄ Z←'' ⋄ FREE←0
 :For AT :In ((0<≢OLD)∧OLD⍷T)/⍳≢T
     :If AT≥FREE
         Z←Z,T[FREE+⍳AT-FREE],NEW
         FREE←AT+≢OLD
     :EndIf
 :EndFor
 Z←Z,FREE↓T
∇

∇Z←WIDTH CENTRE T
 T←TRIM T
 Z←WIDTH↑((0⌈⌊(WIDTH-≢T)÷2)⍴' '),T
∇

∇Z←WIDTH WRAP T;⎕IO;LENGTH
 ⍝ A matrix of lines, broken at blanks where there are any.
 ⎕IO←1
 Z←(0,WIDTH)⍴''
 T←SQUEEZE T
 :While 0<≢T
     LENGTH←(WIDTH+1)-(⌽(WIDTH+1)↑T)⍳' '
     :If LENGTH≤0 ⋄ LENGTH←WIDTH ⋄ :EndIf
     Z←Z⍪WIDTH↑LENGTH↑T
     T←TRIM LENGTH↓T
 :EndWhile
∇

∇Z←TODAY
 Z←3↑⎕TS
∇

∇Z←LEAP YEAR
 Z←(0=400|YEAR)∨(0=4|YEAR)∧0≠100|YEAR
∇

∇Z←DAYS D;YEAR;MONTH;DAY
 ⍝ Counting the year from March puts the leap day at its end.
 (YEAR MONTH DAY)←D
 YEAR←YEAR-MONTH≤2
 Z←(365×YEAR)+-/⌊YEAR÷4 100 400
 Z←Z+(⌊(2+153×12|MONTH-3)÷5)+DAY-719469
∇

∇Z←DATE N;⎕IO;YEAR;MONTH
 ⎕IO←1
 YEAR←1968+⌊N÷365.2425
 YEAR←YEAR++/N≥DAYS¨(YEAR+⍳4),¨⊂1 1
 MONTH←+/N≥DAYS¨YEAR,¨(⍳12),¨1
 Z←YEAR,MONTH,1+N-DAYS YEAR,MONTH,1
∇

∇Z←WEEKDAY D;⎕IO
 ⎕IO←0
 Z←(7|3+DAYS D)⊃'Monday' 'Tuesday' 'Wednesday' 'Thursday' 'Friday' 'Saturday' 'Sunday'
∇

∇Z←ISO D
 Z←'-' JOIN ¯4 ¯2 ¯2↑¨(⊂'000'),¨⍕¨D
∇

∇Z←P SVOFFER N
 ⎕SVE←15
 Z←P ⎕SVO N
 :While 1∊Z
     →(0=⎕SVE)/0
     Z←⎕SVO N
 :EndWhile
∇
