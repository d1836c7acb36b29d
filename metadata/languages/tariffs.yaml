# Model-translated.
- en: '{field}: {problem}'
  de: '{field}: {problem}'
  fr: '{field} : {problem}'
  nl: '{field}: {problem}'
- en: '{field}: choose a meter of SE Metering that measures the same.'
  de: '{field}: Wähle einen Zähler von SE Metering, der dasselbe misst.'
  fr: '{field} : choisissez un compteur de SE Metering qui mesure la même chose.'
  nl: '{field}: kies een meter van SE Metering die hetzelfde meet.'
- en: '{field}: that meter takes its price from this one.'
  de: '{field}: Jener Zähler übernimmt seinen Preis von diesem.'
  fr: '{field} : ce compteur-là tire son prix de celui-ci.'
  nl: '{field}: die meter neemt zijn prijs over van deze.'
- en: Prices by time of day
  de: Preise nach Tageszeit
  fr: Prix selon l'heure
  nl: Prijzen per tijdstip
- en: The first that matches holds, and otherwise the price per unit.
  de: Der erste passende gilt, sonst der Preis pro Einheit.
  fr: Le premier qui correspond s'applique, sinon le prix unitaire.
  nl: De eerste die past geldt, en anders de prijs per eenheid.
- en: Same price as
  de: Gleicher Preis wie
  fr: Même prix que
  nl: Zelfde prijs als
- en: Takes another meter's price at each moment, in place of any other price.
  de: Übernimmt jederzeit den Preis eines anderen Zählers, anstelle jedes anderen Preises.
  fr: Reprend à chaque instant le prix d'un autre compteur, à la place de tout autre prix.
  nl: Neemt op elk moment de prijs van een andere meter over, in plaats van elke andere prijs.
- en: Surcharge per unit
  de: Aufschlag pro Einheit
  fr: Majoration par unité
  nl: Opslag per eenheid
- en: It is added to each price of use, before VAT.
  de: Er kommt vor der Mehrwertsteuer zu jedem Verbrauchspreis hinzu.
  fr: Elle s'ajoute à chaque prix de consommation, avant la TVA.
  nl: Die komt bij elke verbruiksprijs, vóór de btw.
- en: VAT
  de: Mehrwertsteuer
  fr: TVA
  nl: Btw
- en: Leave it empty if your prices include it. It is not added to the standing charge.
  de: Lass das Feld leer, wenn deine Preise sie enthalten. Zum Grundpreis kommt sie nicht hinzu.
  fr: Laissez vide si vos prix l'incluent. Elle ne s'ajoute pas à l'abonnement.
  nl: Laat leeg als je prijzen inclusief zijn. Ze komt niet bij de vaste kosten.
- en: Only on these days
  de: Nur an diesen Tagen
  fr: Seulement ces jours
  nl: Alleen op deze dagen
- en: Only in these months
  de: Nur in diesen Monaten
  fr: Seulement ces mois
  nl: Alleen in deze maanden
- {en: From, de: Von, fr: De, nl: Van}
- {en: Monday, de: Montag, fr: Lundi, nl: Maandag}
- {en: Tuesday, de: Dienstag, fr: Mardi, nl: Dinsdag}
- {en: Wednesday, de: Mittwoch, fr: Mercredi, nl: Woensdag}
- {en: Thursday, de: Donnerstag, fr: Jeudi, nl: Donderdag}
- {en: Friday, de: Freitag, fr: Vendredi, nl: Vrijdag}
- {en: Saturday, de: Samstag, fr: Samedi, nl: Zaterdag}
- {en: Sunday, de: Sonntag, fr: Dimanche, nl: Zondag}
- en: Get costs
  de: Kosten abrufen
  fr: Obtenir les coûts
  nl: Kosten opvragen
- en: Answers what each meter has used and cost in a period of up to ten years. It changes nothing.
  de: Nennt Verbrauch und Kosten jedes Zählers in einem Zeitraum von bis zu zehn Jahren. Ändert nichts.
  fr: Donne la consommation et le coût de chaque compteur sur une période de dix ans au plus. Ne modifie rien.
  nl: Geeft het verbruik en de kosten van elke meter in een periode van hoogstens tien jaar. Wijzigt niets.
- en: Only the meters of this kind.
  de: Nur die Zähler dieser Art.
  fr: Seulement les compteurs de ce type.
  nl: Alleen de meters van deze soort.
- en: Only this meter.
  de: Nur dieser Zähler.
  fr: Seulement ce compteur.
  nl: Alleen deze meter.
- en: When the period begins.
  de: Wann der Zeitraum beginnt.
  fr: Quand la période commence.
  nl: Wanneer de periode begint.
- en: When the period ends. A date means the start of that day.
  de: Wann der Zeitraum endet. Ein Datum meint den Beginn dieses Tages.
  fr: Quand la période se termine. Une date désigne le début de ce jour.
  nl: Wanneer de periode eindigt. Een datum betekent het begin van die dag.
- en: Another tariff
  de: Ein anderer Tarif
  fr: Un autre tarif
  nl: Een ander tarief
- en: Works the costs out by this one instead, with the fields of Set tariff.
  de: Berechnet die Kosten stattdessen nach diesem, mit den Feldern von Tarif festlegen.
  fr: Calcule plutôt les coûts selon celui-ci, avec les champs de Définir un tarif.
  nl: Berekent de kosten in plaats daarvan hiermee, met de velden van Tarief instellen.
- en: Get tariffs
  de: Tarife abrufen
  fr: Obtenir les tarifs
  nl: Tarieven opvragen
- en: Lists the home's tariffs and the meters' own, oldest first.
  de: Listet die Tarife des Hauses und die eigenen der Zähler auf, die ältesten zuerst.
  fr: Liste les tarifs du logement et ceux des compteurs, les plus anciens d'abord.
  nl: Toont de tarieven van het huis en die van de meters zelf, de oudste eerst.
- en: The home's tariff for
  de: Tarif des Hauses für
  fr: Tarif du logement pour
  nl: Tarief van het huis voor
- en: Every meter of this kind takes it, unless it has its own.
  de: Jeder Zähler dieser Art übernimmt ihn, sofern er keinen eigenen hat.
  fr: Chaque compteur de ce type l'applique, sauf s'il a le sien.
  nl: Elke meter van deze soort neemt het over, tenzij hij een eigen tarief heeft.
- en: For this meter's own tariff.
  de: Für den eigenen Tarif dieses Zählers.
  fr: Pour le tarif propre à ce compteur.
  nl: Voor het eigen tarief van deze meter.
- en: Remove tariff
  de: Tarif entfernen
  fr: Supprimer un tarif
  nl: Tarief verwijderen
- en: Removes a tariff. The one before it then holds on, and the costs change until the next one begins.
  de: Entfernt einen Tarif. Der vorige gilt dann weiter, und die Kosten ändern sich bis zum Beginn des nächsten.
  fr: Supprime un tarif. Le précédent reste alors en vigueur, et les coûts changent jusqu'au début du suivant.
  nl: Verwijdert een tarief. Het vorige blijft dan gelden, en de kosten veranderen tot het volgende begint.
- en: First day
  de: Erster Tag
  fr: Premier jour
  nl: Eerste dag
- en: The day on which it begins.
  de: Der Tag, an dem er beginnt.
  fr: Le jour où il commence.
  nl: De dag waarop het begint.
- en: Set tariff
  de: Tarif festlegen
  fr: Définir un tarif
  nl: Tarief instellen
- en: Sets the home's tariff or a meter's own. The costs change from its first day until the next tariff begins.
  de: Legt den Tarif des Hauses oder den eigenen eines Zählers fest. Die Kosten ändern sich von seinem ersten Tag bis zum Beginn des nächsten Tarifs.
  fr: Définit le tarif du logement ou celui d'un compteur. Les coûts changent de son premier jour jusqu'au début du tarif suivant.
  nl: Stelt het tarief van het huis of van één meter in. De kosten veranderen vanaf de eerste dag tot het volgende tarief begint.
- en: It replaces a tariff that begins on the same day. From now on if left out.
  de: Er ersetzt einen Tarif, der am selben Tag beginnt. Ohne Angabe ab jetzt.
  fr: Il remplace un tarif qui commence le même jour. Dès maintenant si omis.
  nl: Het vervangt een tarief dat op dezelfde dag begint. Indien weggelaten vanaf nu.
- en: For the home, it is per kWh or m³. For one meter, it is per unit of that meter.
  de: Für das Haus gilt er pro kWh oder m³, für einen Zähler pro Einheit dieses Zählers.
  fr: Pour le logement, il est par kWh ou m³. Pour un compteur, il est par unité de ce compteur.
  nl: Voor het huis geldt die per kWh of m³. Voor één meter per eenheid van die meter.
- en: Prices are per
  de: Preise gelten pro
  fr: Les prix sont par
  nl: Prijzen gelden per
- en: Only if the home's prices are not per kWh or m³.
  de: Nur wenn die Preise des Hauses nicht pro kWh oder m³ gelten.
  fr: Seulement si les prix du logement ne sont pas par kWh ou m³.
  nl: Alleen als de prijzen van het huis niet per kWh of m³ gelden.
