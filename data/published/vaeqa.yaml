# Raviv and Chechik, 2024. Tables 2 to 6 are in vaeqa.csv.
# Table 7: the deviation of SRCC and PLCC over single crops, as a mean over seeds.
variance:
  live: {srcc: 0.0020, plcc: 0.0023}
  csiq: {srcc: 0.0027, plcc: 0.0025}
  tid2013: {srcc: 0.0023, plcc: 0.0018}
# Tables 8 and 9: millions of parameters, megabytes, and milliseconds an image on an A6000.
cost:
  paper_size: {frozen_millions: 34.2, trainable_millions: 14.4, megabytes: 194.2, milliseconds: 26.56}
  ahiq: {frozen_millions: 112.1, trainable_millions: 27.2, megabytes: 557.2, milliseconds: 35.16}
