"""The words in which lists name their columns, units and tires, in the languages of the main tire markets.

The words only propose. A column's contents confirm, the reading says what was taken for what, and the planner can
overrule it. So a missing word costs a question, while a wrong one could cost a misreading: add none that is ambiguous.
"""

import re
import unicodedata
from functools import cached_property, lru_cache

from ..spelling import fold

_LETTER = r"[^\W\d_]"
_WITHOUT_SPACES = re.compile("[\u0e00-\u0e7f\u3040-\u9fff\uac00-\ud7af]")  # Thai, Japanese, Chinese and Korean
_UNACCENTED = dict.fromkeys(range(0x300, 0x370)) | str.maketrans("ıłđø", "ildo")
_LONGEST_TEXT = 300


@lru_cache(maxsize=65536)
def simplified(text: str) -> str:
    """In lower case and without accents, with ShipToCity as three words."""
    spaced = re.sub(r"(?<=[a-z]{2})(?=[A-Z])", " ", text[:_LONGEST_TEXT])
    unaccented = unicodedata.normalize("NFD", fold(spaced)).translate(_UNACCENTED)
    return unicodedata.normalize("NFC", unaccented).replace("tyre", "tire")


def _pattern_of(phrase: str) -> str:
    words = simplified(phrase.strip("*")).split()
    pattern = r"[\s./-]*".join(map(re.escape, words))
    if _WITHOUT_SPACES.search(phrase) or not re.search(_LETTER, phrase):
        return pattern
    before = f"{_LETTER}*" if phrase.startswith("*") else f"(?<!{_LETTER})"
    after = f"{_LETTER}*" if phrase.endswith("*") else f"(?!{_LETTER})"
    return before + pattern + after


class Words:
    """Phrases parted by commas. A * stands for more letters, as in the compound *menge."""

    def __init__(self, phrases: str) -> None:
        self._phrases = sorted((phrase.strip() for phrase in phrases.split(",")), key=len, reverse=True)

    @cached_property
    def _pattern(self) -> re.Pattern[str]:
        return re.compile("|".join(map(_pattern_of, self._phrases)))

    def occur_in(self, text: str) -> bool:
        return bool(self._pattern.search(simplified(text)))

    def removed_from(self, text: str) -> str:
        return self._pattern.sub(" ", simplified(text))

    def make_up(self, text: str) -> bool:
        """Whether the text has these words and no others."""
        return self.occur_in(text) and not has_letters(self.removed_from(text))


def has_letters(text: str) -> bool:
    return bool(re.search(_LETTER, text))


# Where

TOWN = Words(
    "town, towns, city, cities, place, municipality, locality, suburb, village, ort, *stadt, lieferort, standort, "
    "kundenort, wohnort, empfangsort, gemeinde, ville, commune, localité, ciudad, municipio, localidad, población, "
    "comuna, cidade, localidade, concelho, città, comune, località, plaats, woonplaats, stad, gemeente, kommun, "
    "kommune, poststed, kaupunki, kunta, paikkakunta, miasto, miejscowość, město, obec, város, település, oraș, "
    "localitate, grad, şehir, kota, thành phố, πόλη, город, населенный пункт, місто, град, شهر, مدينة, المدينة, עיר, "
    "शहर, เมือง, 城市, 市区町村, 都市, 市町村, 도시"
)
DESTINATION = Words("ship*, deliver*, destination, dest, to, customer, liefer*, empf*, livraison, entrega, destino")
ORIGIN = Words("from, origin*, plant, factory, warehouse, depot, bill*, werk, lager, rechnung*, origem, origen")
REGION = Words(
    "state, st, province, prov, county, prefecture, canton, oblast, bundesland, kanton, landkreis, kreis, département, "
    "dept, provincia, estado, uf, entidad, departamento, comunidad, ccaa, provincie, województwo, woj, kraj, megye, "
    "județ, län, fylke, maakunta, il, provinsi, tỉnh, область, край, استان, محافظة, राज्य, จังหวัด, 省, 都道府県, 県, "
    "시도"
)
COUNTY = Words("county")
ADDRESS = Words("address, adresse, anschrift, dirección, endereço, indirizzo, adres, адрес, 地址, 住所, 주소")
POSTCODE = Words(
    "zip, zipcode, postcode, post code, postal*, plz, postleitzahl, cp, cep, cap, npa, pin, pincode, psč, eircode, "
    "postnr, postnummer, postinumero, kod pocztowy, irányítószám, irsz, posta kodu, kode pos, индекс, کد پستی, 邮编, "
    "邮政编码, 郵便番号, 우편번호"
)
COUNTRY = Words("country, nation, land, staat, pays, país, paese, nazione, kraj, ülke, negara, страна, کشور, 国, 국가")
LATITUDE = Words("lat, latitud*, breite, breitengrad, breedtegraad, szerokość, enlem, широта, عرض, 纬度, 緯度, 위도")
LONGITUDE = Words(
    "lon, lng, long, longitud*, länge, längengrad, lengtegraad, długość, boylam, долгота, طول, 经度, 経度, 경도"
)

# When

YEAR = Words(
    "year, yr, fy, *jahr, gj, année, an, exercice, año, ejercicio, ano, anno, jaar, år, vuosi, rok, év, yıl, tahun, "
    "năm, год, рік, سال, سنة, السنة, वर्ष, ปี, 年, 年度, 年份, 연도, 년"
)
MONTH = Words(
    "month, mth, *monat, mois, mes, mese, maand, månad, måned, kuukausi, miesiąc, měsíc, hónap, luna, ay, bulan, "
    "tháng, месяц, місяць, ماه, شهر, الشهر, เดือน, 月, 월"
)
QUARTER = Words("quarter, qtr, quartal, trimestre, kwartaal, kvartal, kwartał, çeyrek, квартал, 季度, 四半期, 분기")
WEEK = Words("week, wk, *woche, kw, semaine, semana, settimana, vecka, uge, tydzień, hafta, неделя, هفته, 周, 週")
DATE = Words(
    "date, day, period*, time, timestamp, shipped, invoiced, ordered, delivered, posted, *datum, zeitraum, fecha, "
    "data, dato, pvm, tarih, tanggal, ngày, дата, период, تاریخ, 日期, 日付, 날짜, 일자"
)
SALE_DATE = Words("invoice*, ship*, deliver*, post*, rechnung*, faktur*, liefer*, factur*, fattura, fatura*")
OTHER_DATE = Words(
    "since, opened, opening, open, founded, established, created, updated, modified, due, last, first, birth, printed, "
    "as of, as at, seit, stand, erstellt, gedruckt, eröffn*, gründung*, fällig*, depuis, ouverture, desde, apertura, "
    "abertura, alta, vencim*"
)
TO_DATE = Words("ytd, to date, so far, lfd, bisher")

# What

PRODUCT = Words(
    "product*, item, article, sku, material*, category, segment, group, family, type, kind, class, size, tire, "
    "*gruppe, produkt*, artikel*, sparte, sortiment, reifenart, reifentyp, produit*, famille, gamme, catégorie, "
    "categoría, familia, tipo, grupo, produto, linha, prodotto, gruppo, grupa, ürün, товар*, продук*, группа, محصول, "
    "نوع, 产品, 品类, 製品, 商品, 品種, 제품"
)
CUSTOMER = Words(
    "customer*, client*, dealer, store, account, sales rep, kunde*, händler, document, doc, order, beleg*, branch, "
    "outlet, shop, filiale, filial, filiaal, niederlassung, magasin, agence, tienda, sucursal, loja, negozio, sklep"
)
SCENARIO = Words("scenario, szenario, escenario, cenário, scénario")
VERSION = Words("actual*, budget, plan, forecast, target, ist, soll, prognose, real, presupuesto, previsión, réel")
CREDIT = Words(
    "credit note*, credit memo*, credit, credits, credited, return, refund*, gutschrift*, retoure*, avoir, avoirs, "
    "abono, abonos, nota de crédito, devolución, devolução, nota di credito, reso, creditnota, iade, возврат, "
    "sales return*, customer return*, return order*, credit invoice*, retour, rücksendung*, note de crédit, "
    "facture d'avoir, nota de abono, factura de abono, nota de devolução, nota di accredito, nota credito, "
    "creditfactuur, kreditnota, kreditfaktura, dobropis, zwrot, iade faturası, retur, 返品, 退货, 반품"
)
PAYMENT = Words("payment*, paid, terms, cash, card, cheque, prepaid")  # beside these, Credit is a way to pay
RETURNED = Words("returns, returned, retours, retouren, devoluciones, devoluções, resi")  # sent back, or worn out
CANCELLED = Words("cancelled, canceled, void, voided, storniert, annulé*, cancelad*, anulad*, annullat*")
UNIT = Words("unit, uom, measure, einheit, *einheit, me, unité, unidad, unidade, unità, um, jm, birim, ед, 单位, 単位")

# How many

PIECES = Words(
    "units, unit, pieces, piece, pcs, pc, pce, ea, each, nos, count, pte, epu, *stück, stueck, stückzahl, stk, stck, "
    "st, anzahl, einheiten, unités, pièces, unidades, unidad, uds, ud, un, und, unid, piezas, pzas, pz, peças, pezzi, "
    "unità, stuks, aantal, antal, antall, kpl, szt, sztuk*, ks, kusů, db, darab, buc, adet, шт, штук*, عدد, حلقه, 条, "
    "條, 本, 個, 개"
)
QUANTITY = Words(
    "qty, quantit*, *menge, qté, cantidad*, cant, quantidade, qtd, qtde, qta, hoeveelheid, mängd, määrä, ilość, "
    "liczba, množství, počet, mennyiség, cantitate, miktar*, jumlah, số lượng, ποσότητα, количество, кол во, "
    "кількість, تعداد, مقدار, الكمية, כמות, मात्रा, จำนวน, 数量, 销量, 本数, 수량"
)
TIRES = Words(
    "tire, tires, casings, *reifen, pneu, pneus, pneumati*, neumático*, llanta*, cubiertas, gomme, *banden, *däck, "
    "*dæk, *dekk, renkaat, opon*, anvelope, lastik*, lốp, шин*, تایر, لاستیک, إطارات, 轮胎, タイヤ, 타이어"
)
SALES = Words(
    "sales, sold, demand, volume*, forecast, shipped, delivered, ordered, *absatz*, *bedarf, nachfrage, verkauf*, "
    "ventes, demande, ventas, demanda, vendas, vendite, domanda, afzet, verkoop, försäljning, salg, myynti, sprzedaż, "
    "popyt, prodej, satış*, talep, penjualan, продаж*, спрос, объем, فروش, تقاضا, المبيعات, 需求, 销售, 販売, 需要, "
    "판매"
)
USED = Words(
    "used, scrap, waste, worn, elt, elts, end of life, arising*, collected, returns, altreifen*, usagé*, usés, usados, "
    "nfu, pfu, inservíveis, zużyt*, ötl, отработ*, فرسوده, 废, 廃, 폐"
)
WEIGHT = Words("weight, mass, tonnage, *gewicht, poids, peso, waga, masa, ağırlık, вес, масса, وزن, 重量, 중량")
MONEY = Words(
    "revenue*, turnover, value, price, cost*, margin, profit, spend, tax, vat, discount, freight, *umsatz*, *wert, "
    "*preis, *betrag, *kosten, erlös*, ca, chiffre d, prix, montant, valeur, importe, precio, valor, ingresos, monto, "
    "facturación, faturamento, receita, preço, fatturato, importo, prezzo, valore, omzet, prijs, bedrag, wartość, "
    "cena, tržby, tutar*, ciro, fiyat*, выручка, цена, стоимость, сумма, مبلغ, قیمت, 金额, 金額, 销售额, 价, 価, "
    "売上高, 금액, 매출, 円, 千元, 万元, 亿元, 천원, 만원, 억원, rp, teur, tchf, keur, kusd, meur, musd"
)
IDENTIFIER = Words(
    "id, no, nr, num, number, code, key, ref, rank, index, line, pos, position, sku, ean, phone, tel, fax, #, *nummer, "
    "kundennr, kdnr, artnr, beleg*, rang, lfd, n°, numéro, código, cod, codice, kod, kodu, lp, sıra, ibge, insee, "
    "fips, ags, ine, istat, код, номер, کد, ردیف, 编号, 代码, 序号, 番号, コード, 번호, 코드"
)
OTHER_NUMBER = Words(
    "%, per store, per outlet, per dealer, per customer, per vehicle, per person, per order, per 1000, percent*, pct, "
    "share, growth, change, ratio, rate, yoy, vs, variance, diff*, delta, cumul*, running, stock, inventory, capita, "
    "population, pop, inhabitants, residents, households, stores, outlets, dealers, employees, vehicles, km, distance, "
    "area, elevation, altitude, *anteil, *bestand, einwohner*, filialen, entfernung, habitant*, población, população, "
    "abitanti, popolazione, inwoners, ludność, nüfus, население, جمعیت, 人口, 인구, "
    "sq ft, square feet, square footage, sqm, *fläche, superficie, bays, staff, mitarbeiter, rating, reviews, "
    "count of order*, count of invoice*, count of customer*, order count, invoice count, number of orders"
)

# Kinds of tire. A text is of the first kind whose words it has, so "light truck" is a van and "truck winter" a truck.

TIRE_KINDS = {
    "van": Words(
        "van, vans, pickup*, light truck*, light commercial, lt, ltr, lcv, llkw, transporter*, camionnette*, "
        "utilitaire*, furgon*, camioneta*, caminhonete*, utilitário*, bestelwagen*, dostawcz*, hafif ticari, "
        "легкогруз*, 小型トラック"
    ),
    "motorcycle": Words(
        "motorcycle*, motorbike*, moto, motos, motocicl*, scooter*, two wheeler*, 2 wheeler*, 2w, 3w, motorrad*, "
        "zweirad*, motocykl*, motosiklet, мото*, موتور*, 摩托, 二輪"
    ),
    "farm": Words(
        "farm*, agri*, agro*, tractor*, traktor*, landwirtschaft*, acker*, rolnicz*, tarım, сельхоз*, کشاورزی, 农, 農"
    ),
    "off-road": Words("otr, off the road, earthmov*, industri*, mining, forklift*, génie civil, baumaschine*, 工程"),
    "bus": Words("bus, buses, coach*, autobus*, autocar*, ônibus, otobüs, автобус*, اتوبوس"),
    "truck": Words(
        "truck*, lorry, lorries, hgv, hcv, mhcv, tbr, tb, cv, commercial, heavy, trailer*, lkw*, nfz, nutzfahrzeug*, "
        "poids lourd*, pl, camion*, caminh*, carga, pesado*, autocarr*, pesant*, vracht*, lastbil*, lastebil*, "
        "kuorma*, ciężarow*, nákladní, teher*, kamyon*, truk, xe tải, груз*, вантаж*, کامیون*, باری, شاحن*, 卡车, "
        "货车, 商用, トラック, 트럭, 상용"
    ),
    "car": Words(
        "car, cars, sedan*, passenger*, pcr, plt, psr, consumer, suv, 4x4, auto, autos, automóvil*, automóve*, "
        "automobil*, pkw*, tourisme, voiture*, vl, turismo*, coche*, ligero*, liviano*, ligeiro*, passeio, carro, "
        "carros, vettur*, autovettur*, personen*, personbil*, henkilöauto*, osobow*, osobní, személy*, autoturism*, "
        "binek, otomobil, mobil, легков*, سواری, سيارات, 轿车, 乘用, 乗用, 승용, summer, winter, all season*, sommer*, "
        "winter*, ganzjahres*, été, hiver, verano, invierno, estiv*, invernal*, zomer*, letnie, zimowe, летн*, зимн*"
    ),
}
