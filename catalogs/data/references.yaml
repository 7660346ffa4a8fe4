# Every source that the project cites, in the order of its key. Code cites one by that key in square brackets: the first
# author in lower case, and the year. `description` says what it is cited for. A `doi` is given only where it is confirmed.
abbott1925:
  description: The correction for mortality in the control
  source: Abbott 1925, Journal of Economic Entomology 18:265
anscombe1948:
  description: The arcsine scale for proportions
  source: Anscombe 1948, Biometrika 35:246
barbosa2011:
  description: How poorly field series identify selection and dominance
  source: Barbosa, Black & Hastings 2011, PLoS Neglected Tropical Diseases 5:e1387
  doi: 10.1371/journal.pntd.0001387
bertozzivilla2021:
  description: Access to nets, their use and their retention in Africa
  source: Bertozzi-Villa et al. 2021, Nature Communications 12:3589
  doi: 10.1038/s41467-021-23707-7
bilgo2017:
  description: Survival data on which the fits are tested
  source: Bilgo et al. 2017, Scientific Reports
  doi: 10.1038/s41598-017-03399-0
blanford2012:
  description: Survival data on which the fits are tested
  source: Blanford, Jenkins, Read & Thomas 2012, Malaria Journal 11:365
  doi: 10.1186/1475-2875-11-365
cairns2012:
  description: Where rainfall makes malaria seasonal enough for chemoprevention
  source: Cairns et al. 2012, Nature Communications 3:881
  doi: 10.1038/ncomms1879
churcher2016:
  description: From bioassay mortality to the effect of standard and PBO nets
  source: Churcher, Lissenden, Griffin, Worrall & Ranson 2016, eLife 5:e16090
  doi: 10.7554/eLife.16090
churcher2024:
  description: The 2024 relations for nets, pyrrole nets included
  source: Churcher et al. 2024, Lancet Global Health
cooper2019:
  description: How unevenly mosquitoes bite, at three sites in Uganda
  source: Cooper et al. 2019, Nature Communications 10:3939
  doi: 10.1038/s41467-019-11861-y
curtis1985:
  description: Two-locus models of mixtures; known to us through Levick et al. 2017
  source: Curtis 1985, Bulletin of Entomological Research 75:259
detinova1962:
  description: The parasite's time in the mosquito, in degree-days; known to us through later models
  source: Detinova 1962, WHO Monograph Series 47
globalfund2024:
  description: Prices of nets
  source: Global Fund reference prices of December 2024, as given in the treasure package
gneiting2007:
  description: The interval score, by which the variation between places is widened
  source: Gneiting & Raftery 2007, Journal of the American Statistical Association 102:359
griffin2010:
  description: The transmission model, and the behaviour of each species
  source: Griffin et al. 2010, PLoS Medicine 7:e1000324
  doi: 10.1371/journal.pmed.1000324
griffin2014:
  description: Immunity and clinical incidence by age
  source: Griffin, Ferguson & Ghani 2014, Nature Communications 5:3136
  doi: 10.1038/ncomms4136
griffin2015:
  description: Immunity to severe malaria
  source: Griffin et al. 2015, Proceedings of the Royal Society B 282:20142657
griffin2016:
  description: Deaths from severe malaria
  source: Griffin et al. 2016, Lancet Infectious Diseases 16:465
  doi: 10.1016/S1473-3099(15)00423-5
hobbs2025:
  description: Polygenic resistance, and the policies that manage it
  source: Hobbs & Hastings 2025, PLoS Computational Biology 21:e1012944
  doi: 10.1371/journal.pcbi.1012944
iacovidou2022:
  description: Vectorial capacity when mortality depends on age
  source: Iacovidou et al. 2022, PLoS Computational Biology 18:e1009540, and its preprint of October 2021
  doi: 10.1371/journal.pcbi.1009540
icdmm:
  description: Reference values for transmission under nets
  source: The R package ICDMM (mrc-ide), commit 90c8ba9
korn1998:
  description: Intervals for a proportion from clustered samples
  source: Korn & Graubard 1998, Survey Methodology 24:193
levick2017:
  description: The two-locus model of major-gene resistance
  source: Levick, South & Hastings 2017, PLoS Computational Biology 13:e1005327
  doi: 10.1371/journal.pcbi.1005327
lindblade2004:
  description: Deaths did not move to older children in six years of nets under intense transmission
  source: Lindblade et al. 2004, JAMA 291:2571
  doi: 10.1001/jama.291.21.2571
malariaequilibrium:
  description: The human constants, and reference values for the equilibrium
  source: The R package malariaEquilibrium (mrc-ide), commit c929c1c
malariajournal2021:
  description: The cost of treating a case
  source: A cost study in Mozambique, Malaria Journal 2021, Table 1
  doi: 10.1186/s12936-021-03687-1
malariasimulation:
  description: Defaults for species and larvae
  source: The R package malariasimulation (mrc-ide)
mappin2015:
  description: Prevalence by microscopy from that by rapid test
  source: Mappin et al. 2015, Malaria Journal 14:460
  doi: 10.1186/s12936-015-0984-9
moyes2019:
  description: Bioassays and allele frequencies from Africa
  source: Moyes et al. 2019, Scientific Data
  doi: 10.1038/s41597-019-0134-2
nash2021:
  description: From bioassay mortality to mortality in experimental huts
  source: Nash et al. 2021, Current Research in Parasitology & Vector-Borne Diseases 1:100047
okabe2008:
  description: Colours that colour-blind readers can tell apart
  source: Okabe & Ito 2008, Color Universal Design
peto1972:
  description: The log-rank test
  source: Peto & Peto 1972, Journal of the Royal Statistical Society A 135:185
pmi2020:
  description: Prices of spraying
  source: PMI cost analysis of indoor spraying 2020, as given in the treasure package
postie:
  description: From cases to deaths and DALYs
  source: The R package postie (mrc-ide)
protopopoff2018:
  description: The Muleba trial of PBO nets and spraying
  source: Protopopoff et al. 2018, Lancet
  doi: 10.1016/S0140-6736(18)30427-6
read2009:
  description: Insecticides that act late in life
  source: Read, Lynch & Thomas 2009, PLoS Biology 7:e1000058
sherrardsmith2018:
  description: The effect of indoor sprays, and its decay
  source: Sherrard-Smith et al. 2018, Nature Communications 9:4982
  doi: 10.1038/s41467-018-07357-w
sherrardsmith2019:
  description: Shares of bites taken indoors and in bed
  source: Sherrard-Smith et al. 2019, PNAS
  doi: 10.1073/pnas.1820646116
sherrardsmith2022:
  description: The 2022 relations for nets, and the cost of delivering them
  source: Sherrard-Smith et al. 2022, Lancet Planetary Health 6:e100
  doi: 10.1016/S2542-5196(21)00296-5
south2018:
  description: Mixtures against sequences under major-gene resistance
  source: South & Hastings 2018, Malaria Journal 17:80
  doi: 10.1186/s12936-018-2203-y
staedke2020:
  description: The LLINEUP trial of PBO nets
  source: Staedke et al. 2020, Lancet
  doi: 10.1016/S0140-6736(20)30214-2
threatsmap:
  description: Discriminating doses of insecticides
  source: The WHO Malaria Threats Map
treasure:
  description: Prices of nets, spraying and care
  source: The R package treasure (mrc-ide)
strong2014:
  description: The value of measuring one unknown, by regression on the draws
  source: Strong, Oakley & Brennan 2014, Medical Decision Making 34:311
vehtari2021:
  description: Whether Markov chains have mixed
  source: Vehtari et al. 2021, Bayesian Analysis 16:667
  doi: 10.1214/20-BA1221
viana2016:
  description: Delayed mortality of resistant mosquitoes
  source: Viana, Hughes, Matthiopoulos, Ranson & Ferguson 2016, PNAS 113:8975
  doi: 10.1073/pnas.1603431113
white2011:
  description: The larval stages
  source: White et al. 2011, Parasites & Vectors 4:153
  doi: 10.1186/1756-3305-4-153
white2015:
  description: Antibody titres and the efficacy of RTS,S
  source: White et al. 2015, Lancet Infectious Diseases
who2016:
  description: The rules for reading susceptibility tests
  source: WHO 2016, Test procedures for insecticide resistance monitoring in malaria vector mosquitoes, 2nd edition
who2023:
  description: Which nets WHO recommends, and its advice on adding spraying to them
  source: WHO 2023, Guidelines for malaria
