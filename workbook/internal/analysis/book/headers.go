package book

import (
	"slices"
	"strings"

	"creditsheet/workbook/internal/schema"
	"creditsheet/workbook/internal/schema/parse"
)

// usualHeaders are the headers that loan systems, data tapes and fund holdings
// use, the surest first: in English, and then in German, French, Spanish,
// Italian, Dutch, Portuguese, Polish and the Nordic languages. A header that
// may mean two things, such as Status, Type or Duration, is asked about instead.
var usualHeaders = map[*schema.Column]string{
	ID: `Loan identifier; Loan reference; Loan ref; Loan num; Loan nr; Loan sequence number; Facility number; Facility no; Facility reference; Facility ref;
		Exposure reference; Underlying exposure identifier; New underlying exposure identifier; Acct nbr; Account nbr; Nr umowy; N° operación; Contract number; Contract no; Contract reference; Agreement number; Agreement no; Account no; Acct no; Acct ID;
		Deal ID; Deal number; Position ID; Instrument ID; Security ID; Asset ID; Note number; Listing number; ISIN; ISIN code; CUSIP; SEDOL; FIGI; WKN;
		Kreditnummer; Darlehensnummer; Vertragsnummer; Kontonummer; Kredit-Nr; Darlehens-Nr; Vertrags-Nr; Konto-Nr; Geschäftsnummer;
		Numéro de prêt; Numéro de contrat; Numéro de dossier; N° contrat; N° de contrat; N° prêt; Code ISIN; Número de préstamo; Número de contrato; Número de operación; ID préstamo;
		Numero contratto; Numero rapporto; Numero pratica; Leningnummer; Leningdeelnummer; Contractnummer; Número do contrato; Numer umowy; Lånenummer`,
	Obligor: `Obligor identifier; New obligor identifier; Obligor number; Borrower number; Borrower no; Customer number; Customer no; Cust ID; Cust no; Cust nbr; Client no; Client ID; Client number; Counterparty reference;
		Counterparty code; Debtor ID; Debtor; CIF; Issuer name; Kundennummer; Kunden-Nr; Kreditnehmer; Kunde; Schuldner; Emittent; Numéro client; N° client; Code client; Emprunteur; Contrepartie; Émetteur;
		Número de cliente; Código cliente; ID cliente; Cliente; Prestatario; Deudor; Emisor; NDG; Codice cliente; Controparte; Emittente; Klantnummer; Debiteur; Mutuário; Numer klienta; Kundnummer; Kundenummer`,
	Name:   `Client name; Debtor name; Legal name; Kundenname; Firma; Nom du client; Raison sociale; Nom; Razón social; Nombre; Ragione sociale; Denominazione; Klantnaam; Naam; Nome; Nazwa; Namn; Navn`,
	Sector: `Sector name; Industry group; GICS sector; NACE section; Branche; Wirtschaftszweig; Sektor; Secteur; Secteur d'activité; Actividad; Settore; Bedrijfstak; Setor; Branża; Bransch`,
	Rating: `Risk rating; Risk grade; Internal grade; Obligor rating; Borrower rating; Rating class; Credit grade; Loan grade; PD grade;
		Ratingklasse; Ratingnote; Ratingstufe; Internes Rating; Bonitätsklasse; Risikoklasse; Notation; Notation interne; Cotation; Calificación; Calificación interna; Rating interno; Classe di rating; Risicoklasse`,
	PD: `Prob of default; Prob default; Default prob; 12-month PD; PD one year; Regulatory PD; PD mid; Mid PD; PD midpoint; Midpoint PD; TTC PD; PD TTC; Ausfallwahrscheinlichkeit; Probabilité de défaut; Probabilidad de incumplimiento;
		Probabilidad de impago; Probabilità di default; Kans op wanbetaling; Probabilidade de incumprimento`,
	LGD: `Regulatory LGD; Loss severity; Verlustquote; Verlustquote bei Ausfall; Perte en cas de défaut; Pérdida en caso de incumplimiento; Severidad; Perdita in caso di default`,
	EAD: `EAD amount; Exposure value; Current exposure; Gross exposure; Current balance; Current principal balance; Outstanding balance; Balance outstanding; Outstanding principal; Outstanding principal balance;
		Principal outstanding; Outstanding amount; Amount outstanding; Principal balance; Unpaid principal balance; Current UPB; Current actual UPB; UPB; Curr bal; Cur bal; Current bal; Net investment; Loan balance; Current loan balance; Ledger balance;
		Book balance; Closing balance; Ending balance; Remaining balance; Remaining principal; Out prncp; Gross carrying amount; Carrying amount; Carrying value; Book value;
		Par value; Par amount; Par; Current face; Face amount; Nominal; Nominal value; Nominal amount; Notional amount; Principal amount; Market value;
		Restschuld; Saldo; Kreditsaldo; Darlehenssaldo; Restkapital; Obligo; Buchwert; Forderungsbetrag; Nennwert; Nominalbetrag; Capital restant dû; Encours; Solde; Exposition; Valeur nominale;
		Saldo pendiente; Capital pendiente; Saldo vivo; Exposición; Debito residuo; Capitale residuo; Esposizione; Valore nominale; Uitstaand saldo; Restschuld bedrag; Saldo devedor; Capital em dívida; Exposição; Ekspozycja; Restgæld; Restgjeld`,
	Drawn:   `Amount drawn; On-balance exposure; On-balance amount; On-balance sheet exposure; Zaangażowanie bilansowe; Utilised amount; Utilized amount; Inanspruchnahme; Montant utilisé; Montant tiré; Dispuesto; Importe dispuesto; Utilizzato; Opgenomen bedrag`,
	Undrawn: `Undrawn balance; Off-balance exposure; Off-balance amount; Off-balance sheet exposure; Zaangażowanie pozabilansowe; Amount undrawn; Unused commitment; Unfunded commitment; Unutilised amount; Unutilized amount; Offene Zusage; Freie Linie; Montant non utilisé; Montant non tiré; Importe no dispuesto; Margine disponibile`,
	Limit: `Credit limit; Facility limit; Limit amount; Total limit; Approved limit; Current limit; Card limit; Overdraft limit; Total commitment; Commitment amount; Committed amount; Credit line;
		Kreditlimit; Kreditlinie; Kreditrahmen; Limite; Limite de crédit; Montant autorisé; Plafond; Límite de crédito; Accordato; Fido; Limiet; Kredietlimiet; Limit kredytowy`,
	Maturity: `Remaining term; Residual term; Time to maturity; Term to maturity; Mat date; Mat dt; Maturity dt; Final maturity; Final maturity date; Legal maturity; Legal maturity date; Contractual maturity; Loan maturity date; Date of maturity; Loan term;
		Restlaufzeit; Fälligkeit; Endfälligkeit; Fälligkeitsdatum; Laufzeitende; Date d'échéance; Échéance; Durée résiduelle; Maturité; Fecha de vencimiento; Vencimiento; Plazo residual;
		Data scadenza; Data di scadenza; Scadenza; Durata residua; Einddatum; Resterende looptijd; Data de vencimento; Vencimento; Termin zapadalności; Data zapadalności; Förfallodag`,
	Defaulted: `Default indicator; Default ind; Is default; Ausgefallen; Ausfallkennzeichen; En défaut; En incumplimiento`,
	Currency:  `Loan currency; Facility currency; Exposure currency; Currency denomination; ISO currency; Curr; Cur; Währung; Whg; Devise; Divisa; Moneda; Valuta; Moeda; Waluta`,
	DaysPastDue: `Days in arrears; Days overdue; Days delinquent; Days late; Past due days; Arrears days; Overdue days; Current DPD; Current days past due; Number of days in arrears; Number of days past due;
		Verzugstage; Rückstandstage; Tage überfällig; Tage im Verzug; Jours de retard; Jours d'impayé; Días de mora; Días de atraso; Días de impago; Giorni di ritardo; Giorni di scaduto; Dagen achterstand; Dias de atraso; Dni opóźnienia`,
	AssetClass:     `Basel asset class; Regulatory asset class; Forderungsklasse; Risikopositionsklasse; Catégorie d'exposition; Classe d'exposition; Categoría de exposición; Classe di esposizione`,
	ExternalRating: `S&P rating; S&P; Rating S&P; SP rating; Moody's rating; Moody's; Rating Moody's; Fitch rating; Fitch; Externes Rating; Notation externe; Calificación externa; Rating esterno`,
	Country:        `Ctry; Land; Sitzland; Länderkennzeichen; Pays; País; Paese; Kraj`,
	WrittenOff:     `Abschreibung; Abschreibungen; Direktabschreibung; Passage en perte; Castigo; Afschrijving`,
	LTV:            `Current LTV; Current loan-to-value; Indexed LTV; Current indexed LTV; Beleihungsauslauf`,
	Provisions:     `Provision amount; Specific provision; Einzelwertberichtigung; EWB; Risikovorsorge; Dépréciation; Provisiones; Accantonamenti; Voorziening`,
}

func init() {
	for c, headers := range usualHeaders {
		c.Usual = parse.Trimmed(strings.Split(headers, ";"))
	}
	customerKey.Usual = append(slices.Clip(Obligor.Usual), ID.Name)
	gradeKey.Usual = Rating.Usual
	ExternalRating.Overflow = ExternalRating2
	ExternalRating2.Overflow = ExternalRating3
	IncomeProducing.Suggest = suggestLet
	AssetClass.Suggest = suggestClass
	Defaulted.Suggest = suggestDefaulted
}
