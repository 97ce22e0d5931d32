⍝ A small application: a form, its callbacks, a grid and a chart.

⎕LX←'DESCRIBE'

∇DESCRIBE
 'LOAN works out the payments on a loan, in a form. Enter LOAN to open it.'
 'BUILD makes the form, and CALCULATE is the callback that fills it in.'
∇

∇LOAN;EVENT
 BUILD
 CALCULATE
 EVENT←1 ⎕WE 'Loan'
 'Loan.Result' ⎕WI 'caption'
 'Loan' ⎕WI 'Delete'
∇

∇BUILD;FIELD
 'Loan' ⎕WI 'New' 'Form' ('caption' 'Loan calculator')
 FIELD←('limit' 10)('style' 'number required')
 'Loan.Amount' ⎕WI 'New' 'Edit' ('caption' 'Amount')('value' 250000),FIELD
 'Loan.Rate' ⎕WI 'New' 'Edit' ('caption' 'Interest, %')('value' 4.5),FIELD
 'Loan.Years' ⎕WI 'New' 'Edit' ('caption' 'Years')('value' 25),FIELD
 'Loan.Monthly' ⎕WI 'New' 'Radio' ('where' 4 0)('value' 1)('onClick' 'CALCULATE')
 'Loan.Quarterly' ⎕WI 'New' 'Radio' ('onClick' 'CALCULATE')
 'Loan.Interest' ⎕WI 'New' 'Check' ('caption' 'Chart the interest')('onClick' 'CALCULATE')
 'Loan.Calculate' ⎕WI 'New' 'Button' ('where' 8 0)('style' 'default')('onClick' 'CALCULATE')
 'Loan.Close' ⎕WI 'New' 'Button' ('style' 'cancel')('onClick' '''Loan'' ⎕WI ''Close''')
 'Loan.Result' ⎕WI 'New' 'Label' ('where' 18 0 1 74)('style' 'bold')
 'Loan.Plan' ⎕WI 'New' 'Grid' ('where' 10 0 7 26)('style' 'readonly')('headings' 'Year' 'Interest' 'Owed')
 'Loan.Chart' ⎕WI 'New' 'Chart' ('where' 0 27 17 47)
∇

∇CALCULATE;AMOUNT;RATE;YEARS;TIMES;EACH;OWED;PAID
 (AMOUNT RATE YEARS)←{↑(⍵ ⎕WI 'value'),¯1}¨'Loan.Amount' 'Loan.Rate' 'Loan.Years'
 :If ~(0<AMOUNT)∧(0≤RATE)∧(RATE≤100)∧YEARS∊⍳60
     'Loan.Result' ⎕WI 'caption' 'Give an amount, a rate up to 100, and whole years from 1 to 60.'
     →0
 :EndIf
 TIMES←4+8×'Loan.Monthly' ⎕WI 'value'
 RATE←RATE÷100×TIMES
 EACH←AMOUNT÷RATE WORTH YEARS×TIMES
 OWED←EACH×RATE WORTH¨TIMES×YEARS-⍳YEARS
 PAID←(EACH×TIMES×⍳YEARS)+OWED-AMOUNT
 'Loan.Result' ⎕WI 'caption' ((⍕YEARS×TIMES),' payments of ',(MONEY EACH),', with ',(MONEY ¯1↑PAID),' of interest')
 'Loan.Plan' ⎕WI 'value' (⌊0.5+(⍳YEARS),PAID,[1.5]OWED)
 'Loan.Chart' ⎕WI 'value' ⍬
 :If 'Loan.Interest' ⎕WI 'value'
     'Loan.Chart' ⎕WI 'Set' ('options' 'x=first' 'seriesname=Owed' 'seriesname=Interest')('value' (0,⍳YEARS)(AMOUNT,OWED)(0,PAID))
 :Else
     'Loan.Chart' ⎕WI 'Set' ('options' 'x=first' 'title=Owed, by year')('value' (0,⍳YEARS)(AMOUNT,OWED))
 :EndIf
∇

∇Z←RATE WORTH COUNT
 ⍝ What COUNT payments of 1 are worth now.
 Z←+/(1+RATE)*-⍳COUNT
∇

MONEY←{(2⍕⍵)~' '}
