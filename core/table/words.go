package table

import (
	"slices"
	"strings"
	"unicode"
)

// vocabulary is a set of folded words.
type vocabulary map[string]bool

func wordSet(words string) vocabulary {
	set := vocabulary{}
	for word := range strings.FieldsSeq(words) {
		set[word] = true
	}
	return set
}

// What headers call things, in the common languages.
var (
	dateHeaders = wordSet(`date dates datum data fecha dato datetime timestamp tradedate caldt datadate dlycaldt mthcaldt yyyymmdd dtyyyymmdd yyyymm
		epoch unix paivamaara paiva pvm tarih tanggal ngay datums дата ημερομηνια 日期 日付 年月日 日時 날짜 일자`)
	shortTimeHeaders = wordSet(`t d ts dt day month week year period periode index x jahr monat tag annee mois jour ano anno mes dia`)
	clockWords       = wordSet(`time zeit uhrzeit heure hora ora orario tijd tid aika czas godzina saat hour время 时间 時間 時刻 시간`)
	otherDateWords   = wordSet(`expiry expiration maturity exdate settlement updated created downloaded report delivery name listing ipo`)
	yearWords        = wordSet(`year yr yyyy jahr annee ano anno jaar rok yil год 年`)
	monthWords       = wordSet(`month mon mm monat mois mes mese maand miesiac ay месяц 月`)
	dayWords         = wordSet(`day dd tag jour dia giorno dag dzien gun день 日`)

	symbolWords = wordSet(`permno gvkey symbol symbols sym ticker tickers tic ric isin cusip sedol wkn secid instrument asset stock security pair
		code id simbolo symbole kurzel codigo ativo sembol тикер 代码 代碼 代號 コード 銘柄 종목코드`)
	tradeWords = wordSet(`side exchange ex venue condition cond conditions flag type buyer seller maker weekday day month currency`)

	adjustedWords = wordSet(`adj adjusted closeadj bereinigt bereinigter angepasst ajuste ajustee ajustado ajustada aggiustata rettificata rettificato
		aangepast aangepaste justerad justert justeret duzeltilmis chỉnh скорр скорректированная 复权 調整後 调整 수정`)
	closeWords = wordSet(`close closing clot schluss schlusskurs schlusspreis cloture fermeture cierre fechamento fecho chiusura
		slot slotkoers sluiting slutkurs stangning stangningskurs sluttkurs lukkekurs luk paatos paatoskurssi zamkniecie zamkniecia zaver zaverecny zaverecna zaro
		inchidere kapanis penutupan đong נעילה סגירה إغلاق اغلاق الإغلاق закрытие закрытия закр κλεισιμο 收盘 收盤 終値 종가`)
	lastWords = wordSet(`last ltp settle settlement zuletzt letzter dernier ultimo ultima laatste senaste senast siste sidste seneste viimeisin ostatnio
		son simdi terakhir последняя посл 最新 現在値`)
	priceWords = wordSet(`price prices prc altprc dlyprc mthprc prccd prccm px priceusd nav mid kurs preis cours prix precio preco cotacao prezzo koers prijs pris
		kurssi hinta cena fiyat harga цена курс 价格 價格 净值 価格 株価 基準価額 가격`)
	levelWords = wordSet(`value level rate index bid wert valeur valor valore waarde значение`)
	decoyWords = wordSet(`open opening high low pre prev previous prior volume vol volumen volym wolumen hacim turnover trades count size qty quantity amount shares
		change chg factor coefficient cap unadj unadjusted yesterday
		eroffnung eroffnungskurs erster hoch tief vortag umsatz stuck ouverture ouv haut bas veille apertura abertura maximo minimo maxima minima anterior
		massimo minimo hoog laag otwarcie najwyzszy najnizszy acilis yuksek dusuk onceki открытия откр макс мин объем
		开盘 開盤 最高 最低 前收 昨收 成交量 成交额 涨跌 始値 高値 安値 出来高 前日 시가 고가 저가 거래량`)
	eventWords  = wordSet(`dividend dividends split splits`)
	returnWords = wordSet(`return returns ret retx rets logret logreturn dlyret mthret rendite rendement rendimiento retorno rentabilidad rendimento avkastning
		afkast getiri доходность 收益率 涨跌幅 リターン 수익률`)
	percentWords  = wordSet(`% pct percent percentage prozent`)
	logWords      = wordSet(`log ln logret logreturn`)
	indexWords    = wordSet(`index unnamed obs row no nr id`)
	risklessWords = wordSet(`rf`)
	totalReturns  = wordSet(`ret dlyret mthret`)
	quotedPrices  = wordSet(`prc altprc dlyprc mthprc`)
)

const (
	accented   = "àáâãäåąăçćčďèéêëęěğìíîïıİłñńňòóôõöøőřśşšșťțùúûüůűýźżžёάέήίόύώ"
	unaccented = "aaaaaaaacccdeeeeeegiiiiiilnnnooooooorssssttuuuuuuyzzzеαεηιουω"
)

var plainLetters = func() map[rune]rune {
	plain, letters := map[rune]rune{}, []rune(unaccented)
	for i, c := range []rune(accented) {
		plain[c] = letters[i]
	}
	return plain
}()

// fold lowers a word and removes its accents.
func fold(word string) string {
	return strings.Map(func(c rune) rune {
		if c = unicode.ToLower(c); c <= unicode.MaxASCII {
			return c
		}
		if unicode.IsMark(c) {
			return -1
		}
		if plain, ok := plainLetters[c]; ok {
			return plain
		}
		return c
	}, word)
}

// wordsOf splits a header into folded words: "adjClose (%)" is adj, close, %.
func wordsOf(header string) []string {
	var spaced strings.Builder
	previous := ' '
	for _, c := range narrow(header[:min(len(header), 200)]) {
		letter := unicode.IsLetter(c) || unicode.IsMark(c)
		if !letter || previous == '%' || unicode.IsUpper(c) && unicode.IsLower(previous) {
			spaced.WriteByte(' ')
		}
		if letter || c == '%' {
			spaced.WriteRune(c)
		}
		previous = c
	}
	var words []string
	for word := range strings.FieldsSeq(fold(spaced.String())) {
		words = append(words, splitCompound(word)...)
	}
	// Tables taken from web pages run a tooltip into the name: "Close Close price adjusted for splits."
	if len(words) > 5 && closeWords.has(words[:2]) && slices.Contains(words[2:], "for") {
		return words[:2]
	}
	return words
}

// splitCompound divides names such as adjclose and lastprice.
func splitCompound(word string) []string {
	for _, tail := range []string{"close", "price"} {
		if head, found := strings.CutSuffix(word, tail); found && len(head) > 1 {
			return []string{head, tail}
		}
	}
	return []string{word}
}

// has reports whether any of words is in the vocabulary. In scripts written
// without spaces, a part of two or more characters counts.
func (v vocabulary) has(words []string) bool {
	return slices.ContainsFunc(words, func(word string) bool {
		if v[word] || word[len(word)-1] <= unicode.MaxASCII {
			return v[word]
		}
		letters := []rune(word)
		for i, c := range letters {
			for end := i + 2; c >= '぀' && end <= min(i+4, len(letters)); end++ {
				if v[string(letters[i:end])] {
					return true
				}
			}
		}
		return false
	})
}

func (f *field) is(v vocabulary) bool     { return v.has(f.words) }
func (f *field) isOnly(v vocabulary) bool { return len(f.words) == 1 && v[f.words[0]] }

// isDecoy recognises a column that stands beside the price, such as the open or a dividend, but not "split-adjusted close".
func (f *field) isDecoy() bool { return f.is(decoyWords) || f.is(eventWords) && !f.is(adjustedWords) }

// unknownRank is the priceRank of a name that says nothing, such as a ticker.
const unknownRank = 2

// priceRank orders names by how likely they are to be the series to analyse.
func (f *field) priceRank() int {
	rank := unknownRank
	switch price := f.is(closeWords) || f.is(lastWords) || f.is(priceWords); {
	case f.isDecoy(), f.is(percentWords) && price, f.is(clockWords), f.is(dateHeaders):
		return 0
	case f.is(returnWords) && !f.is(levelWords):
		rank = 3
	case f.is(adjustedWords) && (price || adjustedWords.has(f.words[len(f.words)-1:])):
		rank = 8
	case f.is(closeWords):
		rank = 7
	case f.is(lastWords):
		rank = 6
	case price:
		rank = 5
	case f.is(levelWords):
		rank = 4
	}
	return rank
}

// isKnownHeader reports whether text has a word that headers commonly have.
func isKnownHeader(text string) bool {
	f := field{words: wordsOf(text)}
	return f.priceRank() != unknownRank || f.is(symbolWords)
}
