⍝ Descriptive statistics of vectors. Each function works in either origin.

∇DESCRIBE
 'STATS describes vectors of numbers:'
 '  MEAN X, MEDIAN X, MODE X'
 '  VARIANCE X, SD X     of a sample, dividing by one less than its size'
 '  0.25 QUANTILE X      interpolating between the sorted items'
 '  SUMMARY X            a table of those'
 '  FREQUENCIES X        each distinct item, with its count'
 '  5 HISTOGRAM X        bars for five equal ranges'
 '  X COVARIANCE Y, X CORRELATION Y'
 '  X REGRESS Y          the intercept and slopes that fit Y best'
∇

∇Z←MEAN X
 ⎕ES(0=≢X)/'THERE ARE NO ITEMS'
 Z←(+⌿X)÷≢X
∇

∇Z←P QUANTILE X;⎕IO;AT
 ⎕IO←0
 ⎕ES(0=≢X)/'THERE ARE NO ITEMS'
 X←X[⍋X←,X]
 AT←P×¯1+≢X
 Z←X[⌊AT]+(AT-⌊AT)×X[⌈AT]-X[⌊AT]
∇

∇Z←MEDIAN X
 Z←0.5 QUANTILE X
∇

∇Z←FREQUENCIES X;⎕IO;FIRST
 ⎕IO←0
 X←X[⍋X←,X]
 FIRST←((X⍳X)=⍳≢X)/⍳≢X
 Z←X[FIRST],[0.5](1↓FIRST,≢X)-FIRST
∇

∇Z←MODE X;⎕IO;F
 ⍝ All of the commonest items.
 ⎕IO←1
 F←FREQUENCIES X
 Z←(F[;2]=⌈/F[;2])/F[;1]
∇

∇Z←X COVARIANCE Y
 ⎕ES(2>≢X)/'TWO ITEMS ARE NEEDED'
 Z←((X-MEAN X)+.×Y-MEAN Y)÷¯1+≢X
∇

∇Z←VARIANCE X
 Z←X COVARIANCE X
∇

∇Z←SD X
 Z←(VARIANCE X)*0.5
∇

∇Z←X CORRELATION Y
 ⎕ES(0∊(SD X),SD Y)/'ONE OF THEM DOES NOT VARY'
 Z←(X COVARIANCE Y)÷(SD X)×SD Y
∇

∇Z←X REGRESS Y
 ⍝ X is a vector, or a matrix with a column for each variable.
 Z←Y⌹1,⍪X
∇

∇Z←SUMMARY X
 Z←⍪'Count' 'Mean' 'SD' 'Least' 'Lower quartile' 'Median' 'Upper quartile' 'Greatest'
 Z←Z,(≢X),(MEAN X),(SD X),0 0.25 0.5 0.75 1 QUANTILE X
∇

∇Z←N HISTOGRAM X;⎕IO;STEP;COUNTS;LENGTHS
 ⍝ A row for each range: where it starts, its count and a bar of at most 40.
 ⎕IO←0
 STEP←((⌈/X)-⌊/X)÷N
 STEP←STEP+STEP=0
 COUNTS←+/(⍳N)∘.=(N-1)⌊⌊(X-⌊/X)÷STEP
 LENGTHS←⌈COUNTS×1⌊40÷⌈/COUNTS
 Z←(⍕((⌊/X)+STEP×⍳N),⍪COUNTS),' ',' #'[LENGTHS∘.>⍳⌈/LENGTHS]
∇
