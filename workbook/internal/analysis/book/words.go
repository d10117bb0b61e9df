package book

import (
	"slices"
	"strings"

	"creditsheet/workbook/internal/report"
	"creditsheet/workbook/internal/schema/sheets"
	"creditsheet/workbook/internal/schema/spelling"
)

// Words by which headers and codes show what they hold. They only raise
// questions and make suggestions: no figure follows from them alone.
var (
	eadWords      = spelling.WordSet("ead default")
	exposureWords = spelling.WordSet("exposure exposition exposicion esposizione exposicao ekspozycja obligo")
	balanceWords  = spelling.WordSet("balance bal outstanding upb unpaid prncp drawn utilised utilized saldo restschuld restkapital encours solde restant residuo pendiente uitstaand devedor")
	amountWords   = spelling.WordSet("amount amt amnt principal notional nominal par face value disbursement disbursed funded betrag montant importe importo bedrag valor kwota belopp")
	outsetWords   = spelling.WordSet("original orig origination originated initial outset inception opening previous prior prev ursprunglich initiale inicial iniziale")
	limitWords    = spelling.WordSet("limit lim commitment committed limite limiet plafond rahmen kreditrahmen zusage accordato")
	bureauWords   = spelling.WordSet("bc hi il rev bureau") // of a credit bureau's totals over all lenders
	otherAmounts  = spelling.WordSet("interest int fee fees payment pymnt instalment installment income inc collateral property provision arrears overdue due deposit savings average avg ratio rate pct percent date revol tot sheet")

	undrawnWords = spelling.WordSet(`undrawn unused unutilised unutilized unfunded undisbursed available avail availability headroom obs ausserbilanziell ausserbilanzielles
		disponible disponibile pozabilansowe niewykorzystany onbenut`)
	furtherWords       = spelling.WordSet("accrued accrual accruals arrears overdue capitalised capitalized stuckzinsen zinsabgrenzung courus impaye impayes vencido devengados ratei scaduto achterstand")
	participationWords = spelling.WordSet("participation konsortialanteil konsortialquote eigenanteil participacion partecipazione")
	shareWords         = spelling.WordSet("share hold stake portion part anteil quote quota cuota aandeel udzial")
	ownWords           = spelling.WordSet("own our bank banks lender syndicate syndication eigener unser banque banco banca eigen banku")
	propertyWords      = spelling.WordSet(`property valuation appraisal appraised collateral immobilie objektwert beleihungswert verkehrswert bien garantie tasacion inmueble
		immobile perizia onderpand woning imovel nieruchomosci`)
	notValues     = spelling.WordSet("id code zip postcode year age type area size tax units")
	ltvWords      = spelling.WordSet("ltv cltv oltv beleihungsauslauf quotite")
	turnoverWords = spelling.WordSet("turnover revenue revenues sales umsatz jahresumsatz affaires facturacion fatturato omzet przychody")
	notTurnover   = spelling.WordSet("growth ratio margin account interest fee fees price person manager officer channel code id bank")
	letWords      = spelling.WordSet("occupancy btl usage use nutzung")
	// forCapital marks the one of several estimates that is meant for capital (CRR Art. 180 and 181).
	forCapital = spelling.WordSet("reg regulatory irb airb basel crr capital ttc downturn dt final")

	// countWords show that a column counts days or payments, and is no amount.
	countWords   = spelling.WordSet("days day dpd tage jours dias giorni dagen months month mths cycles cycle payments number no num count flag status date rate bucket")
	monthWords   = spelling.WordSet("months month mths cycles cycle cyc payments instalments installments monate raten mois meses mesi maanden termijnen")
	arrearsWords = spelling.WordSet("arrears overdue delinquency delinquent delinq delq dlq missed dpd due late verzug ruckstand mahnstufe impaye impayes retard mora atraso scaduto achterstand")
	dayWords     = spelling.WordSet("days day dpd tage jours dias giorni dagen dni")
	defaultWords = spelling.WordSet("default defaulted npl npe nonperforming performing nonaccrual impaired chargeoff chgoff chg charged writeoff ausfall defaut incumplimiento sofferenza")
	statusWords  = spelling.WordSet("status stage statut etat estado stato situacion stufe etap koszyk stadio fase")
	stageWords   = spelling.WordSet("stage stufe etap koszyk stadio fase")
	// statusOf are the words that may stand beside a statusWord in the header of a loan's own standing.
	statusOf     = spelling.WordSet("loan account acct credit payment repayment facility contract current performance mis ifrs ifrs9 9 ecl impairment accrual code asset exposure de du del pret prestamo kredit konto")
	historyWords = spelling.WordSet("since last times num number count max ever 2yrs 12m 24m within history hist previous prior file probability prob rate pct loss exposure amount amt amnt prin next first interest score")

	productWords   = spelling.WordSet("product prod prd produkt produktart produit producto prodotto produto kreditart darlehensart segment")
	grantWords     = spelling.WordSet("zusage vergabe abschluss octroi origine concesion erogazione granted granting approval application") // of the day on which a loan was granted
	repaymentWords = spelling.WordSet("repayment repay amortisation amortization tilgung tilgungsart tilgungsform amortissement amortizacion ammortamento aflossing aflosvorm")
	purposeWords   = spelling.WordSet("purpose reason title name description desc sector industry")
	interestWords  = spelling.WordSet("interest int eir apr aprc coupon yield zins zinssatz sollzins effektivzins taux interes tasso rente oprocentowanie")
	kindWords      = spelling.WordSet("type category class portfolio kind typ art tipo categorie categoria soort")
	notProducts    = spelling.WordSet("rate interest collateral security property repayment amortisation amortization payment application employment income housing home education occupation coupon risk rating")
	maturityWords  = spelling.WordSet("maturity mat term tenor duration expiry expiration end life laufzeit duree plazo durata looptijd prazo zapadalnosci vencimiento echeance scadenza")
	ratingWords    = spelling.WordSet("rating grade notation calificacion bonitat")
	pdWords        = spelling.WordSet("pd probability prob edf wahrscheinlichkeit probabilite probabilidad probabilita")
	lgdWords       = spelling.WordSet("lgd severity recovery")
	retailHeaders  = spelling.WordSet("age gender sex fico marital salary employment dti")
)

// dateHeaders are those of the day for which a row was exported, folded.
var dateHeaders = spelling.WordSet(`reportdate reportingdate reportingperiod reportingmonth monthlyreportingperiod asof asofdate asatdate snapshot snapshotdate cutoffdate datacutoffdate
	poolcutoffdate referencedate positiondate businessdate extractdate datadate monthend periodend stichtag berichtsdatum berichtsstichtag datedarrete datedereference fechadereferencia fechadecorte datadiriferimento peildatum rapportagedatum`)

// notLoans are the codes, folded, of lines that holdings list beside their loans and bonds.
var notLoans = spelling.WordSet("cash cashandequivalents cashandorderivatives cashcollateralandmargins cds creditdefaultswap swap swaps irs future futures forward forwards fx fxforward option options derivative derivatives")

func hasWord(header string, words map[string]bool) bool {
	return slices.ContainsFunc(spelling.HeaderWords(header), func(word string) bool { return words[word] })
}

// isUndrawnHeader holds for "Available amount", "Off-balance exposure" and "Open to buy".
func isUndrawnHeader(header string) bool {
	folded := spelling.Fold(header)
	isPhrase := slices.ContainsFunc([]string{"offbalance", "opentobuy", "horsbilan", "fuoribilancio", "fueradebalance"}, func(phrase string) bool { return strings.Contains(folded, phrase) })
	return (isPhrase || hasWord(header, undrawnWords)) && !slices.Contains(spelling.HeaderWords(header), "income")
}

// clue is the stems that show a code to mean a choice.
type clue struct{ choice, stems string }

// firstClue gives the choice of the first clue that a code fits, or "". A stem of
// up to four letters must be a whole word of the code.
func firstClue(code string, clues []clue) string {
	words := spelling.HeaderWords(code)
	folded := strings.Join(words, "")
	for _, c := range clues {
		for stem := range strings.FieldsSeq(c.stems) {
			if stem == folded || slices.Contains(words, stem) || len(stem) > 4 && strings.Contains(folded, stem) {
				return c.choice
			}
		}
	}
	return ""
}

var classClues = []clue{
	{"IPRE", "cre ipre commercialrealestate commercialmortgage"},
	{"project finance", "project"},
	{"corporate", "corp corporate business sme commercial company firmen gewerb entreprise empresa impresa zakelijk workingcapital przedsiebior termloan rcf syndicat revolvingcreditfacility"},
	{"residential mortgage", "mortgage mtg mort home housing residential hypothe baufi wohnbau immobili habitat hipotec vivienda mutuo"},
	{"QRRE", "card cards visa mastercard renouvelable creditcard overdraft revolving dispo kreditkarte carte tarjeta"},
	{"other retail", "cons personal personnel personale persoonlijk consumer retail ret auto car vehicle student education cashloan instal ratenkredit konsum privat consom consumo"},
	{"regional government", "municipal muni localauthority kommun"},
	{"sovereign", "gov govt government sov sovereign treasur centralbank staat souverain"},
	{"bank", "bank banks interbank institution banque banco"},
	{"equity", "equity share shares stock aktie"},
}

func suggestClass(_, code string) string {
	if notLoans[spelling.Fold(code)] {
		return sheets.LeaveRowsOut
	}
	return firstClue(code, classClues)
}

var letClues = []clue{
	{"no", "owner owneroccupied fown primary principal main residence eigennutzung selbstgenutzt"},
	{"yes", "btl buytolet let tlet investment investor rental rented vermietet locatif alquiler verhuur"},
}

// suggestLet guesses whether a code means that a property is let.
func suggestLet(header, code string) string {
	if !slices.Contains(spelling.HeaderWords(header), "btl") {
		return firstClue(code, letClues)
	}
	return firstClue(code, []clue{{"yes", "y yes 1 true"}, {"no", "n no 0 false"}})
}

var standingClues = []clue{
	{"no", "notdefault nodefault nondefault notindefault underperforming"},
	{"yes", "default dflt chargedoff chargeoff chgoff writtenoff writeoff nonperform npl npe npa nonaccrual impaired doubtful loss bad foreclos bankrupt insolven repossess " +
		"ausgefallen ausfall notleidend gekundigt defaut douteux contentieux dudoso fallido sofferenz inadempien stage3 s3"},
	{sheets.LeaveRowsOut, "fullypaid paidoff paidinfull repaid closed rdmd redeemed matured settled cancelled getilgt rembourse"},
	{"no", "current perf arre rnar rarr performing active open live normal good ok pass standard regular uptodate grace watch specialmention pif issued " +
		"aktiv laufend lebend vigilancia sain vigente bonis stage1 stage2 s1 s2"},
}

// suggestDefaulted guesses whether a code under a header means that a facility is in default.
func suggestDefaulted(header, code string) string {
	isStage := hasWord(header, stageWords)
	saysPerforming := spelling.Fold(header) == "performing"
	switch key := spelling.CodeKey(code); {
	case isStage && key == "3":
		return "yes"
	case isStage && (key == "1" || key == "2"):
		return "no"
	case isStage || hasWord(header, statusWords) && !hasWord(header, defaultWords) && !hasWord(header, arrearsWords):
	case key == "0" || key == "n" || key == "no" || key == "false":
		return report.YesNo(saysPerforming)
	case (key == "1" || key == "y" || key == "yes" || key == "true") && hasWord(header, defaultWords):
		return report.YesNo(!saysPerforming)
	}
	return firstClue(code, standingClues)
}
