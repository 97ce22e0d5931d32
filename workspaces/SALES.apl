⍝ A sales report, from a table of orders.

⎕LX←'DESCRIBE'
REGIONS←'North' 'South' 'East' 'West'
PRODUCTS←'Anvil' 'Bellows' 'Crucible'
PRICES←120 45.5 18.25
⍝ A row for each order: its quarter, region and product, and how many were sold.
ORDERS←1 1 1 4 1 2 2 10 1 3 3 30 1 4 1 2 1 1 3 12 2 1 2 8 2 2 1 6 2 3 1 3 2 4 3 44 2 2 3 16
ORDERS←ORDERS,3 1 1 7 3 2 2 14 3 3 2 9 3 4 2 5 3 3 3 25 4 1 3 40 4 2 1 9 4 3 1 5 4 4 1 6 4 1 2 11
ORDERS←20 4⍴ORDERS

∇DESCRIBE
 'SALES turns a table of orders into a report.'
 '  REPORT ORDERS        takings by region and quarter'
 '  RANKING ORDERS       the products, best first'
 '  SELL 4 2 1 3         adds an order: quarter, region, product, units'
 '  REPORT 2 ONLY ORDERS the report for one product'
∇

∇Z←REPORT O;T
 ⍝ Takings by region and quarter, with totals and growth.
 CHECK O
 T←TOTALLED TAKINGS O
 Z←(REGIONS,⊂'All')LABELLED T
 Z←Z,'Share' COLUMN PERCENT SHARES ¯1↓T[;5]
 Z←Z,'Growth' COLUMN PERCENT GROWTH T[;⍳4]
∇

∇Z←RANKING O;V;I
 ⍝ The products in order of takings, each with a bar.
 V←(AMOUNTS O)+.×O[;3]∘.=⍳≢PRODUCTS
 I←⍒V
 Z←(⊃PRODUCTS[I]),(MONEY⍪V[I]),' ',BARS V[I]
∇

∇SELL ROW
 ⍝ Adds an order.
 CHECK 1 4⍴ROW
 ORDERS←ORDERS⍪ROW
∇

∇Z←PRODUCT ONLY O
 ⍝ The orders for some products.
 Z←(O[;3]∊PRODUCT)⌿O
∇

∇CHECK O;LIMITS
 ⍝ Signals an error unless every order is sound.
 ⎕ES(~(2=⍴⍴O)∧4=↑⌽⍴O)/'ORDERS ARE ROWS OF FOUR NUMBERS'
 LIMITS←4,(≢REGIONS),≢PRODUCTS
 ⎕ES(~∧/,(O[;⍳3]≥1)∧O[;⍳3]≤[2]LIMITS)/'NO SUCH QUARTER, REGION OR PRODUCT'
∇

∇Z←AMOUNTS O
 ⍝ What each order is worth.
 Z←O[;4]×PRICES[O[;3]]
∇

∇Z←TAKINGS O
 ⍝ A row for each region and a column for each quarter.
 Z←((⍳≢REGIONS)∘.=O[;2])+.×(AMOUNTS O)×[1]O[;1]∘.=⍳4
∇

∇Z←TOTALLED T
 ⍝ A table with its row and column sums.
 Z←T,+/T
 Z←Z⍪+⌿Z
∇

∇Z←SHARES V
 ⍝ Each item as a percentage of the whole.
 Z←100×V÷(+/V)+0=+/V
∇

∇Z←GROWTH T;FIRST
 ⍝ For each row, the second half-year over the first, as a percentage.
 FIRST←+/T[;1 2]
 Z←100×(FIRST≠0)×((+/T[;3 4])-FIRST)÷FIRST+FIRST=0
∇

∇Z←NAMES LABELLED T;HEADINGS
 ⍝ A table of money, under its headings and beside its names.
 HEADINGS←∊¯10↑¨'Q1' 'Q2' 'Q3' 'Q4' 'Year'
 Z←(⊃(⊂'Region'),NAMES),HEADINGS⍪MONEY T
∇

∇Z←HEADING COLUMN TEXT
 ⍝ One more column for the report, which has a row for each region and one for all.
 Z←(2+≢REGIONS)↑[1]((-↑⌽⍴TEXT)↑HEADING)⍪TEXT
∇

∇Z←MONEY T
 Z←10 2⍕T
∇

∇Z←PERCENT V
 Z←(7 0⍕⍪V),'%'
∇

∇Z←BARS V
 ⍝ A bar for each item. The largest is 20 long.
 Z←' #'[1+(⌊0.5+20×V÷1⌈⌈/V)∘.≥⍳20]
∇
