⍝ A chart of each kind, and two drawings.

∇DESCRIBE
 'PLOTS has an example of each kind of picture. List one, as with ⎕CR ''WAVES'', to see how it is made:'
 '  WAVES CLOUD RAIN QUARTERS TARIFF FRUIT SHARES DICE RIPPLES     charts'
 '  FLAG, HILLS                                                    CP-6 graphics, flat and in 3D'
 '  PULSE                                                          a chart that moves'
 'To save pictures and not show them, give FILE a name:  FILE←''waves.png'''
∇

FILE←''

∇OPTIONS SHOW DATA
 (OPTIONS,(0<≢FILE)/⊂'file=',FILE) ⎕CHART DATA
∇

∇WAVES;⎕IO;T
 ⎕IO←0
 T←0.05×⍳241
 'title=A damped spring' 'xlabel=seconds' 'seriesname=position' 'seriesname=speed' SHOW T ((*-T÷4)×2○2×T) (-(*-T÷4)×1○2×T)
∇

∇CLOUD;HEIGHT
 HEIGHT←150+40×NOISE 400
 'type=scatter' 'title=Made-up people' 'xlabel=height, cm' 'ylabel=weight, kg' SHOW HEIGHT ((HEIGHT-115)+30×NOISE 400)
∇

∇RAIN;MONTHS
 MONTHS←'Jan' 'Feb' 'Mar' 'Apr' 'May' 'Jun' 'Jul' 'Aug' 'Sep' 'Oct' 'Nov' 'Dec'
 'type=area' 'title=Rain in a made-up town' 'ylabel=mm' SHOW MONTHS (82 64 58 45 38 22 12 19 47 88 104 96)
∇

∇QUARTERS;TABLE
 TABLE←5 3⍴'' 'North' 'South' 'Q1' 41 28 'Q2' 47 35 'Q3' 39 44 'Q4' 58 51
 (,⊂'title=Sales by quarter') SHOW TABLE
∇

∇TARIFF
 'type=stair' 'title=Price by weight' 'xlabel=kg' SHOW (0 1 2 5 10 20) (3 4.5 7 11 16 16)
∇

∇FRUIT
 'type=horizbar' 'title=Crates in stock' SHOW STOCK
∇

∇SHARES
 'type=pie' 'title=Crates in stock' SHOW STOCK
∇

∇Z←STOCK
 Z←2 5⍴'Plums' 'Figs' 'Cherries' 'Quinces' 'Limes' 310 120 480 65 205
∇

∇DICE;⎕IO
 ⎕IO←1
 'type=histogram' 'title=Five dice, 10000 times' SHOW +/?10000 5⍴6
∇

∇RIPPLES;⎕IO;X
 ⎕IO←0
 X←¯12+0.2×⍳120
 (,⊂'title=Two ripples') SHOW (1○|(X-4)∘.+0J1×X-3)+1○|(X+5)∘.+0J1×X+4
∇

∇PULSE;⎕IO;X;TURN
 ⎕IO←0
 X←⍳200
 :For TURN :In ⍳100
   'id=1' 'title=A pulse' ⎕CHART (-2×TURN)⌽(*-|(X-100)÷20)×2○X÷3
   TURN←⎕DL 0.03
 :EndFor
∇

⍝ From 0 to 1, and mostly near the middle.
∇Z←NOISE N;⎕IO
 ⎕IO←0
 Z←(+/?(N,3)⍴1000)÷3000
∇

⍝ Starts graphics afresh, with one surface.
∇KIND START LEVELS
 '' ⎕EA '⎕GRDONE'
 ⎕GRINIT LEVELS
 (KIND,',',FILE) ⎕GRINITSURF 1
 ⎕GRSURFACE 1
∇

∇FLAG
 'COLOR' START ''
 ⎕GRWINDOW←0 10 0 10
 ⎕GRTSEGO
 ⎕GRPINS←'SHADED' ⋄ ⎕GRVERTEX←2 4 3
 ⎕GRPOLYGON 3 2⍴2 9 9 7 2 5
 ⎕GRPINS←'PATTERNED' ⋄ ⎕GRPIXEL←4 4⍴1 1 0 0 0 1 1 0 0 0 1 1 1 0 0 1
 ⎕GRPOLYGON 4 2⍴1 1 3 1 2.5 2 1.5 2
 ⎕GRLINE 2 2⍴2 2 2 9.5
 ⎕GRLS←2 ⋄ ⎕GRLINE 2 2⍴2 5 8 1
 ⎕GRMARKER←3 ⋄ ⎕GRMARK 3 2⍴7 9.5 8 9 9.3 9.2
 ⎕GRCHSIZE←0.3 0.3 ⋄ 5.5 4.5 ⎕GRTEXT '⍝ A FLAG'
 ⎕GRDONE
∇

⍝ The far squares come first, so that the near ones hide them.
∇HILLS;⎕IO;N;X;R;HEIGHT;CORNERS;SQUARES;SQUARE
 ⎕IO←0
 'COLOR' START ',,3D'
 ⎕GRVPLNORM←¯5 ¯3 ¯3.5 ⋄ ⎕GRUP←0 0 1 ⋄ ⎕GRPROJECTION←'PERSPECTIVE' 25 15 17.5
 ⎕GRWINDOW←¯14 13 ¯14.5 12.5
 N←24
 X←¯9+18×(⍳N+1)÷N
 R←0.01+|X∘.+0J1×X
 HEIGHT←9×(1○R)÷R
 (((0.62-0.6×(⍳16)÷15),0.55,[0.5]16⍴0.75)⍪0 0.2 0) ⎕GRCOLINDEX 1
 ⎕GRLI←17
 ⎕GRTSEGO
 SQUARES←,⍳N N
 :For SQUARE :In SQUARES[⍋+/¨SQUARES]
   CORNERS←(⊂SQUARE)+(0 0)(0 1)(1 1)(1 0)
   ⎕GRFILL←1+⌊1.4×2+(+/HEIGHT[CORNERS])÷4
   ⍝ A polygon must be flat, so each square is two triangles, and then its outline.
   ⎕GRPES←'INTERIOR'
   2 ⎕GRDRAW 1 0 0 1 0 0,(X[⊃CORNERS],HEIGHT[CORNERS])[0 1 2 0 2 3;]
   ⎕GRLINE (X[⊃CORNERS],HEIGHT[CORNERS])[0 1 2 3 0;]
 :EndFor
 ⎕GRDONE
∇
