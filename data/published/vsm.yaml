# Ahar et al., 2017, Table 2: the best construction on INTERFERE-I for each criterion and pooling.
vsm1: {criterion: mad, pooling: median, index: 29}
vsm2: {criterion: mad, pooling: mean, index: 89}
vsm3: {criterion: plcc, pooling: median, index: 89}
vsm4: {criterion: plcc, pooling: mean, index: 85}
vsm5: {criterion: srcc, pooling: median, index: 67}
vsm6: {criterion: srcc, pooling: mean, index: 161}
vsm7: {criterion: krcc, pooling: median, index: 9}
vsm8: {criterion: krcc, pooling: mean, index: 161}
