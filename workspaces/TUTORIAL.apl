⍝ A first hour of APL. Each lesson says something, sets a task and checks the answer.

⎕LX←'DESCRIBE'
⍝ The lesson that START goes on from.
LESSON←1
PRICES←12 7 30 5 21
GRID←3 4⍴1 2 3 4 5 6 7 8 9 10 11 12

∇DESCRIBE
 SAY 'TUTORIAL teaches APL in fourteen short lessons, and then how to debug it.'
 'Enter START to begin, or to go on from where you stopped.'
∇

∇START
 SAY 'Answer each task with a line of APL, or with HINT, SKIP or STOP.'
 :While LESSON≤≢LESSONS
     →(~WITH∆FILE LESSON⊃LESSONS)/0
     LESSON←LESSON+1
 :EndWhile
 DEBUGGING
∇

∇Z←LESSONS
 ⍝ For each: what it says, its task, an answer, and the glyphs that any answer must use.
 Z←,⊂'APL is a calculator: + - × ÷. The key ` and then - types ×.' 'Multiply 6 by 7.' '6×7' '×'
 Z←Z,⊂'A line runs from right to left, so 2×3+4 is 14. Parentheses go first.' 'Add 4 to the product of 2 and 3.' '4+2×3' '+×'
 Z←Z,⊂'Numbers side by side are a vector, and arithmetic takes it whole: 1+10 20 is 11 21.' 'Double the vector 3 1 4.' '2×3 1 4' ''
 Z←Z,⊂'⍳5 is 1 2 3 4 5. The key ` and then i types ⍳.' 'Make the first ten even numbers.' '2×⍳10' '⍳'
 Z←Z,⊂'A name holds an array: PRICES is 12 7 30 5 21. And +/ puts + between its items.' 'Add up PRICES.' '+/PRICES' '/'
 Z←Z,⊂'/ works with any function. 3⌈8 is the larger, 8, and ` s types ⌈.' 'Find the highest of PRICES.' '⌈/PRICES' '⌈'
 Z←Z,⊂'A comparison gives 1 or 0 for each item: 1 5 9>4 is 0 1 1.' 'Count the PRICES that are over 10.' '+/PRICES>10' 'P'
 Z←Z,⊂'With 1s and 0s on its left, / selects: 1 0 1/7 8 9 is 7 9.' 'Select the PRICES that are over 10.' '(PRICES>10)/PRICES' '/'
 Z←Z,⊂'PRICES[3 1] is 30 12, and ⍋PRICES is the order that sorts them. ` $ types ⍋.' 'Sort PRICES, lowest first.' 'PRICES[⍋PRICES]' 'P'
 Z←Z,⊂'2 3⍴0 is a table of 2 rows and 3 columns. ` r types ⍴.' 'Make a table of 3 rows that holds 1 to 12.' '3 4⍴⍳12' '⍴'
 Z←Z,⊂'That table is called GRID. +/ adds along its rows, and +⌿ down its columns. ` / types ⌿.' 'Add up each column of GRID.' '+⌿GRID' 'G'
 Z←Z,⊂'Braces make a function, and ⍵ is its argument: {⍵+1} 5 is 6. ` w types ⍵.' 'Apply a function that squares to 1 2 3.' '{⍵×⍵} 1 2 3' '{⍵'
 Z←Z,⊂'↑⎕NGET FILE 1 reads the lines of a file, and FILE now names a small one. ` y types ↑, and ` l types ⎕.' 'Read the lines of FILE.' '↑⎕NGET FILE 1' '⎕'
 Z←Z,⊂'⎕NUMBERS finds the numbers in text, and ↑⎕NGET FILE is all the text of the file.' 'Add up the numbers in FILE.' '+/⎕NUMBERS↑⎕NGET FILE' '⎕/'
∇

∇Z←WITH∆FILE THIS;FILE;OUTCOME
 ⍝ Teaches a lesson, with a file of its own for as long as that takes if it needs one.
 :If ~∨/'FILE'⍷↑THIS
     Z←TEACH THIS
     →0
 :EndIf
 FILE←'tutorial-',(⍕⎕SYSID),'.txt'
 :If 0=↑⎕EC 'Z←''12, 7, 30'' ''-5, 21'' ⎕NPUT FILE'
     Z←1
     SAY 'Lesson ',(⍕LESSON),' is left out, since no file can be written here.'
 :Else
     Z←TEACH THIS
     OUTCOME←⎕FIO[19] FILE
 :EndIf
∇

∇Z←TEACH THIS;TEXT;TASK;MODEL;GLYPHS;ANSWER;RESULT
 ⍝ Gives 0 if the learner has had enough.
 (TEXT TASK MODEL GLYPHS)←THIS
 ''
 SAY 'Lesson ',(⍕LESSON),'. ',TEXT
 Z←1
ASK:TASK
 ANSWER←⍞
 :Select (ANSWER≠' ')/ANSWER
 :CaseList 'STOP' 'stop' ''
     'START goes on from here.'
     Z←0
     →0
 :CaseList 'SKIP' 'skip'
     'One answer is ',MODEL
     →0
 :CaseList 'HINT' 'hint'
     'The result should be:'
     ⍎MODEL
     →ASK
 :EndSelect
 RESULT←TRY ANSWER
 :If ~↑RESULT
     'That gave ',(2⊃RESULT),'. Try again.'
     →ASK
 :EndIf
 2⊃RESULT
 :If ~(2⊃RESULT)≡⍎MODEL
     SAY 'That is not it yet. HINT shows the result to aim for.'
     →ASK
 :ElseIf ~∧/GLYPHS∊ANSWER
     SAY 'That is the result. Now have APL work it out, as the lesson shows.'
     →ASK
 :EndIf
 'Right.'
∇

∇Z←TRY ANSWER;OUTCOME;OLD∆PRICES;OLD∆GRID
 ⍝ 1 and the value, or 0 and what went wrong. The lessons' data are put back.
 OLD∆PRICES←PRICES ⋄ OLD∆GRID←GRID
 OUTCOME←⎕EC ANSWER
 PRICES←OLD∆PRICES ⋄ GRID←OLD∆GRID
 :Select ↑OUTCOME
 :Case 0
     Z←0((⌽∨\⌽' '≠Z)/Z←(3⊃OUTCOME)[1;])
 :CaseList 1 2
     Z←1(3⊃OUTCOME)
 :Else
     Z←0 'no value'
 :EndSelect
∇

∇SAY TEXT;LENGTH
 ⍝ Breaks long lines between words.
 :While ⎕PW<≢TEXT
     LENGTH←⎕PW-(⌽⎕PW↑TEXT)⍳' '
     :If LENGTH≤0 ⋄ :Leave ⋄ :EndIf
     LENGTH↑TEXT
     TEXT←(LENGTH+1)↓TEXT
 :EndWhile
 TEXT
∇

∇DEBUGGING
 ''
 'The last lesson: debugging. AVERAGE has a fault.'
 SAY '  1. Enter REPORT. It stops in AVERAGE, with carets under the fault.'
 SAY '  2. Nothing is lost. )SI shows what is waiting, and X and COUNT show their values.'
 SAY '  3. COUNT should be ≢X. Change line 1 with )ED AVERAGE and Ctrl-S, or enter'
 '         ∇AVERAGE[1]COUNT←≢X∇'
 SAY '  4. Enter →1 to go on from line 1. REPORT finishes as if nothing had happened.'
∇

∇REPORT;RESULT
 RESULT←AVERAGE PRICES
 'The average price is ',⍕RESULT
 :If ~RESULT≡(+/PRICES)÷≢PRICES
     SAY 'That is not the average, so AVERAGE still has a fault.'
 :ElseIf 2≡'0' ⎕EA 'AVERAGE 1 3'
     SAY 'You have mended a running program, and finished the tutorial. )LIB 1 lists more to read.'
 :Else
     SAY 'That is right, but AVERAGE itself is not mended yet. Change its line 1.'
 :EndIf
∇

∇Z←AVERAGE X;COUNT
 COUNT←X=0
 Z←(+/X)÷COUNT
∇
