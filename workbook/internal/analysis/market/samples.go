package market

// SampleSettings is the day and the currency of the made-up quotes.
const SampleSettings = `[Settings]
Valuation date = 2026-09-30
Currency = EUR
`

// SampleBonds is a made-up Bond quotes sheet.
const SampleBonds = `
[Bond quotes]
Name,Maturity,Coupon,Frequency,Price,Yield,Recovery
Marlowick Paper,2028-03-15,2.75%,annual,99.62,,40%
Marlowick Paper,2030-06-01,3.5%,annual,100.05,,40%
Marlowick Paper,2033-11-20,4.25%,annual,101.4,,40%
Marlowick Paper,2036-05-10,3.875%,annual,96.3,,40%
Northgarth Cement,2027-12-01,5%,semi-annual,,4.35%,35%
Northgarth Cement,2029-09-15,5.5%,semi-annual,,4.95%,35%
Northgarth Cement,2032-02-28,6.125%,semi-annual,,5.6%,35%
Orsleigh Water,2029-04-30,0%,annual,93.05,,45%
Orsleigh Water,2031-10-15,3%,annual,99.1,,45%
Orsleigh Water,2038-01-20,3.625%,annual,98.7,,45%
`

// SampleIntensities is a made-up Intensities sheet.
const SampleIntensities = `
[Intensities]
Name,Process,Start,Mean,Speed,Volatility,Jump rate,Jump mean,Recovery,Rate loading
Pellingford Media,CIR,3%,4%,0.4,15%,,,40%
Quarrendon Mining,CIR,4%,2%,0.6,14%,0.2,10%,30%
Rushmoor Logistics,OU,1%,2%,0.5,0.6%,,,40%
Stavenby Hotels,lognormal,6%,3%,0.3,60%,,,35%
Tarnwell Retail,CIR,3%,4%,0.4,15%,,,40%,-1
`

const sampleFit = `
[CDS quotes]
Name,6M (bp),1Y (bp),2Y (bp),3Y (bp),5Y (bp),7Y (bp),10Y (bp),Recovery
Dunmarrow Telecom,24,31,43,55,76,91,105,40%
Fennridge Motors,45,56,77,96,131,156,178,40%
Thornwold Stores,910,862,781,722,648,603,566,30%
`

const sampleSwaps = `
[Curve]
Tenor,Rate,Type
1M,1.98%,OIS
6M,2.05%,OIS
1Y,2.14%,OIS
2Y,2.25%,OIS
3Y,2.34%,OIS
5Y,2.5%,OIS
7Y,2.63%,OIS
10Y,2.8%,OIS
15Y,2.96%,OIS
20Y,3.02%,OIS
30Y,2.98%,OIS
`

const sampleCurve = `[Settings]
Valuation date = 2019-05-29
Currency = EUR

[Curve]
Tenor,Rate,Type
1M,-0.38%,deposit
3M,-0.32%,deposit
6M,-0.25%,deposit
1Y,-0.21%,deposit
2Y,-0.23%,swap
3Y,-0.2%,swap
4Y,-0.14%,swap
5Y,-0.07%,swap
7Y,0.1%,swap
10Y,0.38%,swap
12Y,0.55%,swap
15Y,0.75%,swap
20Y,0.93%,swap
30Y,1.02%,swap
`
