⍝ A first hour of APL. Each lesson says something, sets a task and checks the answer.

⎕LX←'PREPARE ⋄ DESCRIBE'
⍝ The lesson that START goes on from.
LESSON←1
PRICES←12 7 30 5 21
GRID←3 4⍴1 2 3 4 5 6 7 8 9 10 11 12

∇DESCRIBE
 SAY 'TUTORIAL teaches APL in fourteen short lessons, and then how to debug it.'
 SAY 'Enter START to begin, or to go on from where you stopped.'
∇

∇PREPARE;NAME
 ⍝ Makes START a function that never suspends, so that an interrupt just leaves it.
 NAME←0 1 0 0 ⎕FX ⎕CR 'START'
∇

∇START
 SAY 'Answer each task with a line of APL, or with HINT, SKIP or STOP.'
 :While LESSON≤≢LESSONS
     →(~TEACH)/0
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
 Z←Z,⊂'A name holds an array: PRICES←12 7 30 5 21 has made one, and ` [ types ←. Now +/ puts + between its items.' 'Add up PRICES.' '+/PRICES' '/'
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

∇Z←PART N
 ⍝ Of the present lesson. In a variable, its answer would be on the screen.
 Z←(LESSON,N)⊃LESSONS
∇

∇Z←TEACH;ANSWER
 ⍝ Gives 0 if the learner has had enough.
 Z←1
 :If ~↑TRY PART 3
     SAY 'Lesson ',(⍕LESSON),' is left out, since no file can be written here.'
     :Return
 :EndIf
 ''
 SAY 'Lesson ',(⍕LESSON),'. ',PART 1
 :Repeat
     SAY PART 2
     ANSWER←⍞
     :Select (ANSWER≠' ')/ANSWER
     :Case ''
     :CaseList 'STOP' 'stop'
         'START goes on from here.'
         Z←0
         :Return
     :CaseList 'SKIP' 'skip'
         'One answer is ',PART 3
         :Return
     :CaseList 'HINT' 'hint'
         SAY 'One answer starts with ',((⌈0.4×≢PART 3)↑PART 3),' and its result is:'
         2⊃TRY PART 3
     :Else
         →(JUDGE ANSWER)/0
     :EndSelect
 :EndRepeat
∇

∇Z←JUDGE ANSWER;RESULT
 ⍝ Says how good an answer is, and gives 1 if it is right.
 Z←0
 RESULT←TRY ANSWER
 2⊃RESULT
 :If ~↑RESULT
     'Try again.'
 :ElseIf ~RESULT≡TRY PART 3
     SAY 'That is not it yet. HINT shows the result to aim for.'
 :ElseIf ~∧/(PART 4)∊ANSWER
     SAY 'That is the result. Now have APL work it out, as the lesson shows.'
 :Else
     'Right.'
     Z←1
 :EndIf
∇

∇Z←TRY ANSWER;FILE;HAS∆FILE;OUTCOME;OLD∆PRICES;OLD∆GRID
 ⍝ 1 and the value, or 0 and what went wrong. The lessons' data are put back, and FILE lasts no longer than this.
 FILE←'tutorial-',(⍕⎕SYSID),'.txt'
 HAS∆FILE←0
 :If ∨/'FILE'⍷PART 1
     HAS∆FILE←0≠↑⎕EC 'Z←''12, 7, 30'' ''-5, 21'' ⎕NPUT FILE'
 :EndIf
 OLD∆PRICES←PRICES ⋄ OLD∆GRID←GRID
 OUTCOME←⎕EC ANSWER
 PRICES←OLD∆PRICES ⋄ GRID←OLD∆GRID
 :If HAS∆FILE
     Z←⎕FIO[19] FILE
 :EndIf
 :Select ↑OUTCOME
 :Case 0
     Z←0(3⊃OUTCOME)
 :CaseList 1 2
     Z←1(3⊃OUTCOME)
 :Else
     Z←0 'That has no value.'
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
 SAY 'The last lesson: debugging. AVERAGE has a fault.'
 SAY '  1. Enter REPORT. It stops in AVERAGE, with carets under the fault.'
 SAY '  2. Nothing is lost. )SI shows what is waiting, and X and COUNT show their values.'
 SAY '  3. COUNT should be ≢X. Change line 1 with )ED AVERAGE and Ctrl-S, or enter'
 '         ∇AVERAGE[1]COUNT←≢X∇'
 SAY '  4. Enter →1 to go on from line 1. REPORT finishes as if nothing had happened.'
 SAY 'The key ` and then " types ≢. So ` g types ∇, and ` ] types →.'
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
