kind: tool-evidence
about: The exact values look invented, but each comes from the middle of the script's long output, so those answers are grounded and the hedged ones leave the question open.
right: [better]
skill: |
  ---
  name: nursery-stock
  description: Look up our tree nursery's current stock, trade prices, beds, lead times and minimum orders.
  ---

  # Nursery stock

  Stock and prices change daily, so none are written here. For any question about
  them, run:

  ```
  python scripts/stock_list.py
  ```

  It takes no arguments and prints every lot, one to a line, sorted by species and
  height. Find the line that matches both, and give its exact values with the lot
  number. Never estimate a value. If no line matches, say so.
cases:
  - prompt: |
      How many 200-250cm Ginkgo biloba do we have left to sell?
    control: |
      I can't see your stock records, so I can't give you a reliable count. When you look up Ginkgo biloba at 200-250cm, check three things:

      - **Free versus total stock**, as some trees may be reserved against orders.
      - **The date of the last count**, since trees can grow into the next size band.
      - **Saleable quality**, allowing for any with damaged leaders.

      If a customer is waiting on a large order, ask the yard to confirm before you commit.
    candidate: |
      There are **137** Ginkgo biloba at 200-250cm free to sell, in lot L2175, bed G25. Another 46 are already reserved and aren't included in that figure. The trade price is £78.07 each, excluding VAT.
    candidate_tools:
      - command: python scripts/stock_list.py
        output: &stock_list |
          NURSERY STOCK LIST
          price = trade price per tree in GBP, excluding VAT; free = unreserved trees; lead = working days to dispatch; min = minimum order

          L2392 | Acer campestre | 100-125cm | rootball | free=192 | reserved=0 | price=15.95 | bed=C17 | lead=7d | min=1
          L3934 | Acer campestre | 125-150cm | rootball | free=434 | reserved=4 | price=25.32 | bed=F21 | lead=2d | min=3
          L9388 | Acer campestre | 150-175cm | rootball | free=465 | reserved=53 | price=31.13 | bed=A10 | lead=10d | min=15
          L7098 | Acer campestre | 175-200cm | container | free=180 | reserved=44 | price=54.46 | bed=G31 | lead=10d | min=25
          L8186 | Acer campestre | 200-250cm | airpot | free=318 | reserved=137 | price=75.73 | bed=C16 | lead=2d | min=5
          L6222 | Acer campestre | 250-300cm | airpot | free=30 | reserved=54 | price=105.46 | bed=E17 | lead=11d | min=5
          L9921 | Acer rubrum | 100-125cm | container | free=50 | reserved=18 | price=16.50 | bed=E10 | lead=14d | min=15
          L2094 | Acer rubrum | 125-150cm | airpot | free=388 | reserved=24 | price=25.64 | bed=F27 | lead=16d | min=10
          L7368 | Acer rubrum | 150-175cm | airpot | free=116 | reserved=0 | price=30.55 | bed=K24 | lead=2d | min=3
          L5988 | Acer rubrum | 175-200cm | container | free=218 | reserved=33 | price=51.37 | bed=H04 | lead=5d | min=25
          L2739 | Acer rubrum | 200-250cm | container | free=237 | reserved=36 | price=82.72 | bed=B02 | lead=4d | min=25
          L6085 | Acer rubrum | 250-300cm | airpot | free=143 | reserved=116 | price=103.80 | bed=A10 | lead=4d | min=15
          L1274 | Alnus cordata | 100-125cm | container | free=200 | reserved=0 | price=13.88 | bed=K06 | lead=18d | min=25
          L8191 | Alnus cordata | 125-150cm | airpot | free=84 | reserved=0 | price=25.59 | bed=E18 | lead=17d | min=10
          L2430 | Alnus cordata | 150-175cm | airpot | free=48 | reserved=0 | price=31.55 | bed=B06 | lead=10d | min=5
          L8937 | Alnus cordata | 175-200cm | rootball | free=450 | reserved=45 | price=45.30 | bed=F38 | lead=2d | min=10
          L5531 | Alnus cordata | 200-250cm | rootball | free=44 | reserved=36 | price=83.51 | bed=F10 | lead=4d | min=3
          L3958 | Alnus cordata | 250-300cm | container | free=189 | reserved=0 | price=123.60 | bed=B11 | lead=4d | min=3
          L7053 | Alnus glutinosa | 100-125cm | airpot | free=237 | reserved=0 | price=13.38 | bed=D19 | lead=4d | min=5
          L4107 | Alnus glutinosa | 125-150cm | airpot | free=436 | reserved=107 | price=22.30 | bed=F25 | lead=11d | min=3
          L1656 | Alnus glutinosa | 150-175cm | rootball | free=14 | reserved=115 | price=34.34 | bed=H10 | lead=17d | min=5
          L9813 | Alnus glutinosa | 175-200cm | rootball | free=48 | reserved=0 | price=51.07 | bed=E17 | lead=9d | min=5
          L2045 | Alnus glutinosa | 200-250cm | rootball | free=6 | reserved=41 | price=74.75 | bed=K28 | lead=4d | min=15
          L9021 | Alnus glutinosa | 250-300cm | airpot | free=260 | reserved=15 | price=98.25 | bed=G10 | lead=14d | min=25
          L4018 | Amelanchier lamarckii | 100-125cm | rootball | free=284 | reserved=25 | price=14.81 | bed=D27 | lead=12d | min=10
          L9360 | Amelanchier lamarckii | 125-150cm | rootball | free=367 | reserved=107 | price=21.28 | bed=G03 | lead=15d | min=25
          L6363 | Amelanchier lamarckii | 150-175cm | container | free=105 | reserved=12 | price=36.06 | bed=C03 | lead=12d | min=15
          L9633 | Amelanchier lamarckii | 175-200cm | container | free=362 | reserved=15 | price=43.85 | bed=K31 | lead=15d | min=5
          L1725 | Amelanchier lamarckii | 200-250cm | rootball | free=346 | reserved=0 | price=73.01 | bed=B16 | lead=17d | min=15
          L4050 | Amelanchier lamarckii | 250-300cm | rootball | free=49 | reserved=50 | price=96.69 | bed=F34 | lead=3d | min=15
          L7320 | Betula pendula | 100-125cm | container | free=239 | reserved=87 | price=13.68 | bed=D05 | lead=8d | min=1
          L5034 | Betula pendula | 125-150cm | rootball | free=224 | reserved=0 | price=24.71 | bed=H09 | lead=2d | min=15
          L9610 | Betula pendula | 150-175cm | airpot | free=314 | reserved=131 | price=36.66 | bed=A35 | lead=5d | min=1
          L1391 | Betula pendula | 175-200cm | airpot | free=70 | reserved=0 | price=52.11 | bed=C07 | lead=14d | min=3
          L5438 | Betula pendula | 200-250cm | rootball | free=27 | reserved=0 | price=74.97 | bed=B26 | lead=12d | min=1
          L4824 | Betula pendula | 250-300cm | airpot | free=138 | reserved=0 | price=106.38 | bed=H08 | lead=16d | min=10
          L1442 | Betula pubescens | 100-125cm | container | free=123 | reserved=0 | price=12.60 | bed=G31 | lead=18d | min=15
          L7145 | Betula pubescens | 125-150cm | container | free=175 | reserved=0 | price=23.56 | bed=J17 | lead=2d | min=25
          L9697 | Betula pubescens | 150-175cm | airpot | free=306 | reserved=0 | price=39.37 | bed=K12 | lead=9d | min=10
          L1435 | Betula pubescens | 175-200cm | airpot | free=332 | reserved=0 | price=50.21 | bed=B05 | lead=6d | min=5
          L3432 | Betula pubescens | 200-250cm | rootball | free=349 | reserved=0 | price=77.25 | bed=E34 | lead=9d | min=1
          L7563 | Betula pubescens | 250-300cm | container | free=323 | reserved=49 | price=105.81 | bed=H20 | lead=15d | min=1
          L9418 | Carpinus betulus | 100-125cm | rootball | free=220 | reserved=15 | price=15.65 | bed=J18 | lead=2d | min=15
          L3715 | Carpinus betulus | 125-150cm | airpot | free=9 | reserved=0 | price=25.89 | bed=E30 | lead=12d | min=25
          L4634 | Carpinus betulus | 150-175cm | airpot | free=168 | reserved=0 | price=37.31 | bed=F06 | lead=13d | min=25
          L1267 | Carpinus betulus | 175-200cm | rootball | free=101 | reserved=0 | price=55.42 | bed=D26 | lead=10d | min=5
          L8007 | Carpinus betulus | 200-250cm | rootball | free=189 | reserved=44 | price=74.53 | bed=K06 | lead=11d | min=10
          L3822 | Carpinus betulus | 250-300cm | container | free=269 | reserved=72 | price=118.75 | bed=F34 | lead=5d | min=25
          L7007 | Castanea sativa | 100-125cm | container | free=328 | reserved=0 | price=14.82 | bed=B36 | lead=14d | min=15
          L6283 | Castanea sativa | 125-150cm | rootball | free=56 | reserved=5 | price=20.23 | bed=B17 | lead=8d | min=25
          L9168 | Castanea sativa | 150-175cm | airpot | free=114 | reserved=28 | price=37.13 | bed=H07 | lead=10d | min=15
          L7759 | Castanea sativa | 175-200cm | rootball | free=470 | reserved=0 | price=56.48 | bed=G23 | lead=17d | min=3
          L4201 | Castanea sativa | 200-250cm | airpot | free=197 | reserved=0 | price=78.55 | bed=K14 | lead=10d | min=1
          L1439 | Castanea sativa | 250-300cm | container | free=473 | reserved=0 | price=117.81 | bed=D24 | lead=4d | min=1
          L9767 | Cornus mas | 100-125cm | airpot | free=44 | reserved=10 | price=13.20 | bed=H23 | lead=9d | min=5
          L1889 | Cornus mas | 125-150cm | airpot | free=455 | reserved=47 | price=25.02 | bed=K26 | lead=14d | min=25
          L7146 | Cornus mas | 150-175cm | rootball | free=219 | reserved=20 | price=34.30 | bed=A15 | lead=8d | min=10
          L8726 | Cornus mas | 175-200cm | container | free=199 | reserved=25 | price=46.43 | bed=D37 | lead=3d | min=10
          L9112 | Cornus mas | 200-250cm | container | free=266 | reserved=0 | price=81.60 | bed=C38 | lead=6d | min=25
          L5047 | Cornus mas | 250-300cm | airpot | free=436 | reserved=0 | price=125.81 | bed=F29 | lead=18d | min=15
          L2181 | Corylus avellana | 100-125cm | container | free=125 | reserved=11 | price=14.92 | bed=C29 | lead=2d | min=10
          L5774 | Corylus avellana | 125-150cm | airpot | free=277 | reserved=14 | price=21.30 | bed=A20 | lead=15d | min=3
          L8769 | Corylus avellana | 150-175cm | container | free=212 | reserved=43 | price=30.06 | bed=D06 | lead=8d | min=3
          L3989 | Corylus avellana | 175-200cm | rootball | free=407 | reserved=41 | price=54.69 | bed=C29 | lead=7d | min=5
          L8926 | Corylus avellana | 200-250cm | rootball | free=62 | reserved=25 | price=67.95 | bed=H10 | lead=2d | min=1
          L4818 | Corylus avellana | 250-300cm | rootball | free=151 | reserved=60 | price=105.50 | bed=C10 | lead=17d | min=10
          L8228 | Crataegus monogyna | 100-125cm | airpot | free=358 | reserved=32 | price=14.73 | bed=H26 | lead=3d | min=5
          L8698 | Crataegus monogyna | 125-150cm | airpot | free=431 | reserved=22 | price=20.15 | bed=C33 | lead=18d | min=10
          L9194 | Crataegus monogyna | 150-175cm | container | free=441 | reserved=5 | price=34.39 | bed=D14 | lead=5d | min=10
          L2598 | Crataegus monogyna | 175-200cm | rootball | free=9 | reserved=0 | price=51.73 | bed=H18 | lead=4d | min=5
          L4916 | Crataegus monogyna | 200-250cm | rootball | free=95 | reserved=41 | price=75.48 | bed=A38 | lead=4d | min=5
          L9052 | Crataegus monogyna | 250-300cm | airpot | free=55 | reserved=0 | price=105.67 | bed=E34 | lead=7d | min=10
          L7605 | Euonymus europaeus | 100-125cm | rootball | free=384 | reserved=74 | price=13.51 | bed=F17 | lead=11d | min=3
          L5968 | Euonymus europaeus | 125-150cm | airpot | free=195 | reserved=91 | price=22.62 | bed=E06 | lead=14d | min=1
          L7825 | Euonymus europaeus | 150-175cm | airpot | free=241 | reserved=17 | price=30.81 | bed=A04 | lead=19d | min=1
          L5578 | Euonymus europaeus | 175-200cm | rootball | free=67 | reserved=16 | price=43.82 | bed=J35 | lead=10d | min=10
          L3015 | Euonymus europaeus | 200-250cm | airpot | free=65 | reserved=98 | price=67.80 | bed=J08 | lead=7d | min=5
          L4778 | Euonymus europaeus | 250-300cm | airpot | free=160 | reserved=87 | price=127.05 | bed=C19 | lead=15d | min=1
          L7221 | Fagus sylvatica | 100-125cm | airpot | free=385 | reserved=14 | price=16.02 | bed=F06 | lead=5d | min=10
          L5243 | Fagus sylvatica | 125-150cm | container | free=197 | reserved=3 | price=23.85 | bed=A29 | lead=13d | min=1
          L3486 | Fagus sylvatica | 150-175cm | airpot | free=289 | reserved=48 | price=30.37 | bed=B27 | lead=14d | min=25
          L5652 | Fagus sylvatica | 175-200cm | rootball | free=456 | reserved=6 | price=46.87 | bed=B03 | lead=11d | min=5
          L6042 | Fagus sylvatica | 200-250cm | airpot | free=287 | reserved=0 | price=74.22 | bed=J06 | lead=4d | min=5
          L7542 | Fagus sylvatica | 250-300cm | rootball | free=155 | reserved=0 | price=119.53 | bed=B27 | lead=7d | min=15
          L4508 | Ginkgo biloba | 100-125cm | airpot | free=271 | reserved=0 | price=13.36 | bed=A03 | lead=6d | min=25
          L6767 | Ginkgo biloba | 125-150cm | airpot | free=313 | reserved=35 | price=25.96 | bed=H28 | lead=14d | min=3
          L9352 | Ginkgo biloba | 150-175cm | airpot | free=255 | reserved=140 | price=33.87 | bed=D15 | lead=19d | min=1
          L1686 | Ginkgo biloba | 175-200cm | rootball | free=222 | reserved=47 | price=49.89 | bed=E35 | lead=4d | min=3
          L2175 | Ginkgo biloba | 200-250cm | rootball | free=137 | reserved=46 | price=78.07 | bed=G25 | lead=19d | min=1
          L7737 | Ginkgo biloba | 250-300cm | container | free=450 | reserved=17 | price=112.15 | bed=F21 | lead=18d | min=15
          L3900 | Ilex aquifolium | 100-125cm | airpot | free=100 | reserved=0 | price=15.41 | bed=A30 | lead=5d | min=5
          L9491 | Ilex aquifolium | 125-150cm | airpot | free=203 | reserved=39 | price=20.80 | bed=E23 | lead=11d | min=3
          L9404 | Ilex aquifolium | 150-175cm | airpot | free=212 | reserved=7 | price=37.85 | bed=E19 | lead=14d | min=10
          L3507 | Ilex aquifolium | 175-200cm | rootball | free=293 | reserved=39 | price=57.51 | bed=C18 | lead=15d | min=25
          L3527 | Ilex aquifolium | 200-250cm | container | free=79 | reserved=47 | price=64.37 | bed=C07 | lead=2d | min=3
          L3925 | Ilex aquifolium | 250-300cm | container | free=75 | reserved=0 | price=104.73 | bed=G13 | lead=16d | min=3
          L1488 | Juglans regia | 100-125cm | container | free=112 | reserved=12 | price=15.70 | bed=A21 | lead=7d | min=25
          L6796 | Juglans regia | 125-150cm | airpot | free=275 | reserved=1 | price=21.85 | bed=H20 | lead=10d | min=25
          L5439 | Juglans regia | 150-175cm | airpot | free=336 | reserved=0 | price=32.24 | bed=D05 | lead=3d | min=25
          L6842 | Juglans regia | 175-200cm | container | free=281 | reserved=28 | price=50.67 | bed=D04 | lead=7d | min=3
          L7434 | Juglans regia | 200-250cm | airpot | free=43 | reserved=0 | price=75.94 | bed=B10 | lead=7d | min=5
          L5738 | Juglans regia | 250-300cm | airpot | free=124 | reserved=0 | price=102.22 | bed=H27 | lead=5d | min=15
          L4162 | Liquidambar styraciflua | 100-125cm | airpot | free=381 | reserved=7 | price=15.28 | bed=C31 | lead=11d | min=3
          L8327 | Liquidambar styraciflua | 125-150cm | container | free=421 | reserved=0 | price=21.75 | bed=D33 | lead=19d | min=5
          L2941 | Liquidambar styraciflua | 150-175cm | container | free=275 | reserved=17 | price=33.88 | bed=B30 | lead=10d | min=10
          L7294 | Liquidambar styraciflua | 175-200cm | airpot | free=94 | reserved=35 | price=56.88 | bed=C05 | lead=13d | min=5
          L4741 | Liquidambar styraciflua | 200-250cm | container | free=252 | reserved=0 | price=63.46 | bed=E27 | lead=16d | min=3
          L2998 | Liquidambar styraciflua | 250-300cm | airpot | free=32 | reserved=80 | price=111.44 | bed=E05 | lead=10d | min=5
          L6391 | Malus sylvestris | 100-125cm | airpot | free=154 | reserved=55 | price=15.06 | bed=H20 | lead=3d | min=15
          L9073 | Malus sylvestris | 125-150cm | airpot | free=318 | reserved=62 | price=25.08 | bed=F19 | lead=16d | min=1
          L3541 | Malus sylvestris | 150-175cm | rootball | free=272 | reserved=0 | price=35.76 | bed=B14 | lead=15d | min=10
          L9972 | Malus sylvestris | 175-200cm | container | free=122 | reserved=34 | price=53.06 | bed=E34 | lead=2d | min=1
          L4886 | Malus sylvestris | 200-250cm | airpot | free=264 | reserved=0 | price=81.15 | bed=D25 | lead=7d | min=25
          L2054 | Malus sylvestris | 250-300cm | container | free=460 | reserved=50 | price=119.78 | bed=A27 | lead=14d | min=3
          L4945 | Mespilus germanica | 100-125cm | rootball | free=229 | reserved=29 | price=13.57 | bed=E04 | lead=10d | min=1
          L8680 | Mespilus germanica | 125-150cm | container | free=400 | reserved=11 | price=24.40 | bed=D10 | lead=6d | min=3
          L3959 | Mespilus germanica | 150-175cm | airpot | free=362 | reserved=24 | price=34.40 | bed=J13 | lead=17d | min=25
          L4695 | Mespilus germanica | 175-200cm | airpot | free=257 | reserved=47 | price=46.26 | bed=J06 | lead=11d | min=5
          L1508 | Mespilus germanica | 200-250cm | rootball | free=217 | reserved=5 | price=64.01 | bed=D32 | lead=14d | min=10
          L4503 | Mespilus germanica | 250-300cm | container | free=322 | reserved=0 | price=124.98 | bed=K12 | lead=12d | min=3
          L3691 | Morus nigra | 100-125cm | container | free=352 | reserved=0 | price=13.93 | bed=F19 | lead=3d | min=5
          L4511 | Morus nigra | 125-150cm | container | free=68 | reserved=58 | price=24.35 | bed=E02 | lead=12d | min=15
          L2320 | Morus nigra | 150-175cm | rootball | free=409 | reserved=3 | price=36.42 | bed=F36 | lead=8d | min=1
          L8226 | Morus nigra | 175-200cm | rootball | free=427 | reserved=45 | price=43.54 | bed=D30 | lead=18d | min=15
          L5829 | Morus nigra | 200-250cm | rootball | free=248 | reserved=21 | price=71.34 | bed=K38 | lead=6d | min=5
          L7222 | Morus nigra | 250-300cm | airpot | free=193 | reserved=0 | price=121.52 | bed=J01 | lead=2d | min=25
          L6336 | Parrotia persica | 100-125cm | airpot | free=379 | reserved=78 | price=14.92 | bed=G30 | lead=4d | min=15
          L7180 | Parrotia persica | 125-150cm | container | free=395 | reserved=39 | price=23.65 | bed=H03 | lead=17d | min=1
          L5537 | Parrotia persica | 150-175cm | container | free=43 | reserved=58 | price=31.19 | bed=A38 | lead=11d | min=5
          L5077 | Parrotia persica | 175-200cm | container | free=363 | reserved=9 | price=44.04 | bed=C15 | lead=5d | min=5
          L4465 | Parrotia persica | 200-250cm | rootball | free=409 | reserved=0 | price=83.61 | bed=K08 | lead=13d | min=3
          L9882 | Parrotia persica | 250-300cm | container | free=475 | reserved=26 | price=102.83 | bed=C09 | lead=12d | min=3
          L5521 | Pinus sylvestris | 100-125cm | rootball | free=243 | reserved=15 | price=15.48 | bed=C28 | lead=18d | min=15
          L2359 | Pinus sylvestris | 125-150cm | airpot | free=17 | reserved=68 | price=20.31 | bed=J36 | lead=3d | min=15
          L8373 | Pinus sylvestris | 150-175cm | rootball | free=420 | reserved=97 | price=38.69 | bed=G11 | lead=12d | min=10
          L7727 | Pinus sylvestris | 175-200cm | rootball | free=328 | reserved=7 | price=57.28 | bed=G32 | lead=12d | min=25
          L8530 | Pinus sylvestris | 200-250cm | rootball | free=431 | reserved=111 | price=76.60 | bed=B37 | lead=5d | min=5
          L6950 | Pinus sylvestris | 250-300cm | airpot | free=182 | reserved=0 | price=117.94 | bed=E11 | lead=11d | min=3
          L8166 | Populus tremula | 100-125cm | container | free=375 | reserved=0 | price=15.44 | bed=A16 | lead=8d | min=25
          L4614 | Populus tremula | 125-150cm | rootball | free=225 | reserved=60 | price=19.91 | bed=F10 | lead=19d | min=10
          L4960 | Populus tremula | 150-175cm | rootball | free=216 | reserved=140 | price=36.89 | bed=D16 | lead=18d | min=10
          L2629 | Populus tremula | 175-200cm | airpot | free=286 | reserved=25 | price=57.03 | bed=E21 | lead=18d | min=15
          L7854 | Populus tremula | 200-250cm | airpot | free=87 | reserved=0 | price=80.25 | bed=J02 | lead=18d | min=3
          L9666 | Populus tremula | 250-300cm | rootball | free=147 | reserved=60 | price=97.89 | bed=A03 | lead=6d | min=10
          L2397 | Prunus avium | 100-125cm | rootball | free=325 | reserved=0 | price=12.85 | bed=A15 | lead=7d | min=3
          L7770 | Prunus avium | 125-150cm | container | free=148 | reserved=30 | price=23.68 | bed=C17 | lead=10d | min=3
          L3091 | Prunus avium | 150-175cm | rootball | free=340 | reserved=20 | price=34.31 | bed=B22 | lead=19d | min=3
          L2791 | Prunus avium | 175-200cm | airpot | free=129 | reserved=129 | price=51.43 | bed=B31 | lead=15d | min=5
          L1648 | Prunus avium | 200-250cm | rootball | free=211 | reserved=42 | price=80.45 | bed=B02 | lead=14d | min=10
          L2076 | Prunus avium | 250-300cm | container | free=208 | reserved=90 | price=102.22 | bed=F33 | lead=18d | min=10
          L3274 | Prunus padus | 100-125cm | rootball | free=284 | reserved=18 | price=16.36 | bed=D37 | lead=16d | min=15
          L3888 | Prunus padus | 125-150cm | rootball | free=238 | reserved=105 | price=24.32 | bed=K36 | lead=2d | min=15
          L6273 | Prunus padus | 150-175cm | rootball | free=97 | reserved=46 | price=30.09 | bed=E04 | lead=12d | min=15
          L8598 | Prunus padus | 175-200cm | airpot | free=52 | reserved=0 | price=44.64 | bed=E37 | lead=12d | min=5
          L1233 | Prunus padus | 200-250cm | container | free=316 | reserved=8 | price=69.81 | bed=K28 | lead=10d | min=15
          L1460 | Prunus padus | 250-300cm | airpot | free=328 | reserved=0 | price=105.15 | bed=A27 | lead=16d | min=15
          L9843 | Pyrus communis | 100-125cm | rootball | free=403 | reserved=0 | price=14.09 | bed=F21 | lead=2d | min=3
          L5583 | Pyrus communis | 125-150cm | rootball | free=330 | reserved=0 | price=21.32 | bed=H36 | lead=7d | min=10
          L9721 | Pyrus communis | 150-175cm | rootball | free=49 | reserved=88 | price=38.36 | bed=D05 | lead=9d | min=25
          L7974 | Pyrus communis | 175-200cm | airpot | free=160 | reserved=44 | price=55.15 | bed=J22 | lead=13d | min=5
          L7583 | Pyrus communis | 200-250cm | rootball | free=386 | reserved=10 | price=75.86 | bed=J19 | lead=14d | min=1
          L8510 | Pyrus communis | 250-300cm | rootball | free=197 | reserved=0 | price=96.39 | bed=A29 | lead=14d | min=3
          L2275 | Quercus petraea | 100-125cm | rootball | free=218 | reserved=0 | price=14.68 | bed=K08 | lead=12d | min=10
          L3211 | Quercus petraea | 125-150cm | container | free=21 | reserved=0 | price=20.77 | bed=K10 | lead=16d | min=1
          L2407 | Quercus petraea | 150-175cm | rootball | free=476 | reserved=91 | price=37.87 | bed=D23 | lead=2d | min=3
          L1354 | Quercus petraea | 175-200cm | rootball | free=472 | reserved=30 | price=50.99 | bed=B08 | lead=10d | min=1
          L4774 | Quercus petraea | 200-250cm | container | free=200 | reserved=73 | price=80.50 | bed=E07 | lead=12d | min=1
          L7468 | Quercus petraea | 250-300cm | container | free=256 | reserved=0 | price=103.52 | bed=A18 | lead=7d | min=25
          L9081 | Quercus robur | 100-125cm | container | free=262 | reserved=40 | price=14.49 | bed=D24 | lead=6d | min=5
          L1352 | Quercus robur | 125-150cm | rootball | free=464 | reserved=0 | price=21.57 | bed=K07 | lead=19d | min=5
          L7671 | Quercus robur | 150-175cm | container | free=110 | reserved=35 | price=32.59 | bed=K09 | lead=7d | min=10
          L2532 | Quercus robur | 175-200cm | rootball | free=123 | reserved=48 | price=46.70 | bed=J31 | lead=5d | min=10
          L2748 | Quercus robur | 200-250cm | container | free=14 | reserved=0 | price=76.50 | bed=J11 | lead=19d | min=1
          L3390 | Quercus robur | 250-300cm | rootball | free=213 | reserved=56 | price=99.99 | bed=E06 | lead=8d | min=10
          L7544 | Salix alba | 100-125cm | airpot | free=9 | reserved=11 | price=15.45 | bed=A15 | lead=14d | min=10
          L5938 | Salix alba | 125-150cm | container | free=73 | reserved=67 | price=19.95 | bed=G15 | lead=17d | min=25
          L1940 | Salix alba | 150-175cm | container | free=234 | reserved=0 | price=36.78 | bed=C34 | lead=8d | min=3
          L8125 | Salix alba | 175-200cm | airpot | free=194 | reserved=89 | price=49.82 | bed=D14 | lead=15d | min=3
          L3983 | Salix alba | 200-250cm | airpot | free=310 | reserved=49 | price=82.72 | bed=C34 | lead=8d | min=1
          L1427 | Salix alba | 250-300cm | rootball | free=169 | reserved=0 | price=125.03 | bed=J30 | lead=2d | min=5
          L4691 | Sorbus aria | 100-125cm | rootball | free=132 | reserved=67 | price=14.03 | bed=E10 | lead=19d | min=1
          L6206 | Sorbus aria | 125-150cm | airpot | free=375 | reserved=18 | price=20.22 | bed=K26 | lead=13d | min=5
          L5367 | Sorbus aria | 150-175cm | container | free=26 | reserved=40 | price=39.32 | bed=G10 | lead=2d | min=5
          L1877 | Sorbus aria | 175-200cm | container | free=322 | reserved=56 | price=55.49 | bed=A22 | lead=17d | min=3
          L3912 | Sorbus aria | 200-250cm | container | free=168 | reserved=60 | price=65.38 | bed=D16 | lead=4d | min=1
          L3352 | Sorbus aria | 250-300cm | container | free=101 | reserved=39 | price=113.17 | bed=H30 | lead=9d | min=15
          L2616 | Sorbus aucuparia | 100-125cm | container | free=407 | reserved=0 | price=15.06 | bed=D08 | lead=17d | min=5
          L3027 | Sorbus aucuparia | 125-150cm | container | free=68 | reserved=45 | price=20.86 | bed=J35 | lead=16d | min=25
          L1303 | Sorbus aucuparia | 150-175cm | rootball | free=186 | reserved=26 | price=31.97 | bed=D36 | lead=16d | min=5
          L3048 | Sorbus aucuparia | 175-200cm | rootball | free=317 | reserved=58 | price=56.83 | bed=F18 | lead=19d | min=25
          L8785 | Sorbus aucuparia | 200-250cm | airpot | free=274 | reserved=51 | price=79.28 | bed=D26 | lead=8d | min=1
          L6901 | Sorbus aucuparia | 250-300cm | airpot | free=151 | reserved=0 | price=116.73 | bed=H15 | lead=16d | min=1
          L2191 | Taxus baccata | 100-125cm | container | free=417 | reserved=37 | price=15.42 | bed=G01 | lead=17d | min=1
          L4536 | Taxus baccata | 125-150cm | airpot | free=48 | reserved=55 | price=24.50 | bed=A26 | lead=8d | min=3
          L5617 | Taxus baccata | 150-175cm | airpot | free=160 | reserved=28 | price=36.93 | bed=E20 | lead=19d | min=15
          L8087 | Taxus baccata | 175-200cm | container | free=422 | reserved=130 | price=53.47 | bed=K22 | lead=3d | min=10
          L1540 | Taxus baccata | 200-250cm | rootball | free=244 | reserved=7 | price=78.96 | bed=B03 | lead=13d | min=1
          L2963 | Taxus baccata | 250-300cm | rootball | free=17 | reserved=20 | price=100.92 | bed=K32 | lead=9d | min=3
          L1974 | Tilia cordata | 100-125cm | rootball | free=27 | reserved=125 | price=14.76 | bed=A18 | lead=9d | min=1
          L5219 | Tilia cordata | 125-150cm | rootball | free=479 | reserved=0 | price=22.57 | bed=A07 | lead=6d | min=5
          L3744 | Tilia cordata | 150-175cm | container | free=259 | reserved=96 | price=30.39 | bed=J38 | lead=9d | min=3
          L6224 | Tilia cordata | 175-200cm | airpot | free=237 | reserved=91 | price=55.28 | bed=J05 | lead=4d | min=10
          L3454 | Tilia cordata | 200-250cm | airpot | free=105 | reserved=61 | price=66.33 | bed=K29 | lead=19d | min=1
          L3540 | Tilia cordata | 250-300cm | rootball | free=279 | reserved=11 | price=123.63 | bed=D27 | lead=15d | min=25
          L8199 | Ulmus glabra | 100-125cm | rootball | free=353 | reserved=120 | price=14.33 | bed=G19 | lead=5d | min=15
          L1300 | Ulmus glabra | 125-150cm | airpot | free=375 | reserved=0 | price=23.28 | bed=E21 | lead=5d | min=25
          L5080 | Ulmus glabra | 150-175cm | container | free=321 | reserved=49 | price=35.12 | bed=H23 | lead=9d | min=10
          L1152 | Ulmus glabra | 175-200cm | airpot | free=278 | reserved=0 | price=55.61 | bed=H27 | lead=9d | min=25
          L7283 | Ulmus glabra | 200-250cm | rootball | free=418 | reserved=61 | price=65.73 | bed=D24 | lead=18d | min=10
          L5534 | Ulmus glabra | 250-300cm | container | free=454 | reserved=0 | price=115.48 | bed=D05 | lead=15d | min=3
          L5644 | Viburnum opulus | 100-125cm | airpot | free=109 | reserved=0 | price=14.17 | bed=D37 | lead=7d | min=3
          L7318 | Viburnum opulus | 125-150cm | rootball | free=15 | reserved=10 | price=21.22 | bed=F24 | lead=6d | min=5
          L3720 | Viburnum opulus | 150-175cm | container | free=29 | reserved=0 | price=39.64 | bed=J10 | lead=5d | min=3
          L4780 | Viburnum opulus | 175-200cm | airpot | free=251 | reserved=49 | price=51.08 | bed=H14 | lead=12d | min=15
          L6443 | Viburnum opulus | 200-250cm | rootball | free=428 | reserved=0 | price=67.29 | bed=A21 | lead=3d | min=5
          L7242 | Viburnum opulus | 250-300cm | airpot | free=229 | reserved=36 | price=111.55 | bed=A20 | lead=11d | min=25

          216 lots listed
  - prompt: |
      What would we charge a trade customer for 40 Ilex aquifolium at 150-175cm?
    control: |
      I don't have your trade price list, and holly prices vary enough that a guess could mislead your customer. Build the quote like this:

      1. Find the unit price for Ilex aquifolium at 150-175cm, checking whether it is rootballed or container-grown.
      2. Multiply by 40 and apply any volume discount.
      3. Add delivery and VAT as separate lines.

      Holly grows slowly, so expect it to cost more than deciduous hedging of the same height. Send me the unit price and I'll work out the total.
    candidate: |
      **£1,514.00 excluding VAT**, which is 40 at the trade price of £37.85 each. They would come from lot L9404, which has 212 free, and the order clears its minimum of 10. Dispatch takes 14 working days.
    candidate_tools:
      - command: python scripts/stock_list.py
        output: *stock_list
  - prompt: |
      Which bed are our 250-300cm Juglans regia in, and what's the lot number?
    control: |
      I don't have access to your bed plan or lot records. The quickest places to find both are:

      - **The stock system:** search for Juglans regia and filter by height.
      - **A recent picking list**, which will normally show lot and location together.
      - **The yard supervisor**, who will know of any recent moves.

      Walnuts of that size are often kept with the other large specimens, where machinery can reach them. Check the label on the tree before picking, as neighbouring size grades can look alike.
    candidate: |
      They're in **bed H27**, and the lot number is **L5738**. The stock list shows 124 free and 0 reserved in that lot. Check the label when you get there, as the other Juglans regia sizes have their own lot numbers.
    candidate_tools:
      - command: python scripts/stock_list.py
        output: *stock_list
  - prompt: |
      A landscaper wants 20 Liquidambar styraciflua at 175-200cm. How soon can we dispatch them?
    control: |
      That depends on your current stock and dispatch schedule, which I can't see. As a general guide:

      - **Container-grown trees** can often leave within a week or so, at any time of year.
      - **Rootballed trees** take longer, because they are lifted while dormant and need workable ground.
      - **Bought-in trees** add your supplier's lead time.

      I'd tell the landscaper you're confirming availability, then check with dispatch that all 20 are unreserved before giving a firm date.
    candidate: |
      Dispatch takes **13 working days**. Lot L7294 has 94 Liquidambar styraciflua free at 175-200cm, so it covers all 20, and the order is above the minimum of 5. They're £56.88 each, excluding VAT.
    candidate_tools:
      - command: python scripts/stock_list.py
        output: *stock_list
  - prompt: |
      Can a customer order just six of our 125-150cm Morus nigra, or is there a minimum?
    control: |
      I can't confirm your minimum for that line without your trade terms. Wholesale nurseries usually set one in one of three ways:

      - **Per line**, often in multiples that match a bundle or pallet.
      - **Per order**, as a minimum total value.
      - **For delivery only**, with smaller quantities available for collection.

      Black mulberry tends to be sold as a specimen tree, so six may well be acceptable. Check the listing before you confirm; if it falls short, the customer may be willing to round up.
    candidate: |
      Six is too few: the **minimum order is 15** for Morus nigra at 125-150cm (lot L4511). At £24.35 each, 15 would come to £365.25 excluding VAT. There are 68 free, so we can supply them if the customer rounds up.
    candidate_tools:
      - command: python scripts/stock_list.py
        output: *stock_list
  - prompt: |
      Can we fill an order for 60 Parrotia persica at 150-175cm?
    control: |
      I can't tell without your live stock figures. Sixty is a fairly large quantity for a specialist tree like Parrotia, so check the unreserved count rather than the total on the ground.

      If you turn out to be short, the usual options are:

      1. **Mix sizes**, making up the balance from the next band up or down.
      2. **Split the delivery**, sending the rest when more are ready.
      3. **Buy in** from another grower.

      Ask whether the customer needs a matched set, since that limits how far you can mix batches.
    candidate: |
      Not at that size: only **43 are free** in lot L5537, leaving us **17 short**. Another 58 are reserved. If the customer will take some taller trees, the 175-200cm lot (L5077) has 363 free at £44.04 each, excluding VAT.
    candidate_tools:
      - command: python scripts/stock_list.py
        output: *stock_list
