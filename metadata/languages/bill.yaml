# Model-translated.
- en: Entity with the price
  de: Entität mit dem Preis
  fr: Entité contenant le prix
  nl: Entiteit met de prijs
- en: For a dynamic tariff, in place of a fixed price.
  de: Für einen dynamischen Tarif, anstelle eines festen Preises.
  fr: Pour un tarif dynamique, à la place d'un prix fixe.
  nl: Voor een dynamisch tarief, in plaats van een vaste prijs.
- en: 'Name of tier #'
  de: 'Name von Tarif #'
  fr: 'Nom du tarif #'
  nl: 'Naam van tarief #'
- en: Such as Peak or Off-peak.
  de: Etwa Hochtarif oder Niedertarif.
  fr: Par exemple Heures pleines ou Heures creuses.
  nl: Bijvoorbeeld Normaal of Dal.
- en: 'Price of tier #'
  de: 'Preis von Tarif #'
  fr: 'Prix du tarif #'
  nl: 'Prijs van tarief #'
- en: If empty, the price per unit holds.
  de: Ohne Angabe gilt der Preis pro Einheit.
  fr: Si vide, le prix unitaire s'applique.
  nl: Indien leeg geldt de prijs per eenheid.
- en: Entity with the export price
  de: Entität mit der Einspeisevergütung
  fr: Entité contenant le prix de revente
  nl: Entiteit met de terugleverprijs
- en: Standing charge per day
  de: Grundpreis pro Tag
  fr: Abonnement par jour
  nl: Vaste kosten per dag
- en: The fixed part of your bill. Divide a yearly amount by 365.
  de: Der feste Teil deiner Rechnung. Teile einen Jahresbetrag durch 365.
  fr: La part fixe de votre facture. Divisez un montant annuel par 365.
  nl: Het vaste deel van je rekening. Deel een jaarbedrag door 365.
- en: Billing day
  de: Abrechnungstag
  fr: Jour de facturation
  nl: Factuurdag
- en: The day of the month on which a new bill starts, from 1 to 28. The first if empty.
  de: Der Tag im Monat, an dem eine neue Abrechnung beginnt, von 1 bis 28. Ohne Angabe der Erste.
  fr: Le jour du mois où commence une nouvelle facture, de 1 à 28. Le premier si vide.
  nl: De dag van de maand waarop een nieuwe rekening begint, van 1 tot 28. Indien leeg de eerste.
- en: Calorific value
  de: Brennwert
  fr: Pouvoir calorifique
  nl: Calorische waarde
- en: It is on your gas bill, and turns the volume into kWh. Prices are then per kWh. Multiply a value in kWh/m³ by 3.6.
  de: Er steht auf deiner Gasrechnung und rechnet das Volumen in kWh um. Preise gelten dann pro kWh. Multipliziere einen Wert in kWh/m³ mit 3,6.
  fr: Il figure sur votre facture de gaz et convertit le volume en kWh. Les prix sont alors par kWh. Multipliez une valeur en kWh/m³ par 3,6.
  nl: Die staat op je gasrekening en rekent het volume om naar kWh. Prijzen gelden dan per kWh. Vermenigvuldig een waarde in kWh/m³ met 3,6.
- en: Volume correction
  de: Zustandszahl
  fr: Correction de volume
  nl: Volumecorrectie
- en: The factor for pressure and temperature on your gas bill, such as 1.02264. It is 1 if empty.
  de: Der Faktor für Druck und Temperatur auf deiner Gasrechnung, etwa 0,9636. Ohne Angabe 1.
  fr: Le facteur de pression et de température de votre facture de gaz, par exemple 1,02264. Il vaut 1 si vide.
  nl: De factor voor druk en temperatuur op je gasrekening, bijvoorbeeld 1,02264. Indien leeg 1.
- en: '{field}: give either this or other prices, not both.'
  de: '{field}: Gib entweder dies oder andere Preise an, nicht beides.'
  fr: '{field} : indiquez soit ceci, soit d''autres prix, pas les deux.'
  nl: '{field}: geef dit of andere prijzen op, niet allebei.'
- en: '{field}: this entity does not hold a price in your currency for what this meter measures. A gas price per kWh needs a calorific value.'
  de: '{field}: Diese Entität enthält keinen Preis in deiner Währung für das, was dieser Zähler misst. Ein Gaspreis pro kWh braucht einen Brennwert.'
  fr: '{field} : cette entité ne contient pas un prix dans votre devise pour ce que mesure ce compteur. Un prix du gaz par kWh exige un pouvoir calorifique.'
  nl: '{field}: deze entiteit bevat geen prijs in jouw valuta voor wat deze meter meet. Een gasprijs per kWh vereist een calorische waarde.'
- en: A volume correction needs a calorific value.
  de: Eine Zustandszahl braucht einen Brennwert.
  fr: Une correction de volume exige un pouvoir calorifique.
  nl: Een volumecorrectie vereist een calorische waarde.
- en: A calorific value is only for a gas meter that counts a volume.
  de: Ein Brennwert gilt nur für einen Gaszähler, der ein Volumen zählt.
  fr: Un pouvoir calorifique ne vaut que pour un compteur de gaz qui mesure un volume.
  nl: Een calorische waarde is alleen voor een gasmeter die een volume telt.
- en: Cost
  de: Kosten
  fr: Coût
  nl: Kosten
- en: Compensation
  de: Vergütung
  fr: Revente
  nl: Vergoeding
- en: Gas energy
  de: Gasenergie
  fr: Énergie du gaz
  nl: Gasenergie
- en: Bill this period
  de: Rechnung im Zeitraum
  fr: Facture de la période
  nl: Rekening deze periode
- en: Projected bill this period
  de: Voraussichtliche Rechnung im Zeitraum
  fr: Facture prévue de la période
  nl: Verwachte rekening deze periode
- en: Period start
  de: Beginn des Zeitraums
  fr: Début de la période
  nl: Begin van de periode
- en: Next period
  de: Nächster Zeitraum
  fr: Période suivante
  nl: Volgende periode
- en: Counted from
  de: Gezählt ab
  fr: Compté depuis
  nl: Geteld vanaf
- en: Standing charges
  de: Grundpreis
  fr: Abonnement
  nl: Vaste kosten
- en: Use without a price
  de: Verbrauch ohne Preis
  fr: Consommation sans prix
  nl: Verbruik zonder prijs
- en: Last bill
  de: Letzte Rechnung
  fr: Dernière facture
  nl: Vorige rekening
- en: Last bill counted from
  de: Letzte Rechnung gezählt ab
  fr: Dernière facture comptée depuis
  nl: Vorige rekening geteld vanaf
- en: '{name} imported'
  de: Bezug {name}
  fr: Soutiré {name}
  nl: Afgenomen {name}
- en: '{name} exported'
  de: Einspeisung {name}
  fr: Injecté {name}
  nl: Teruggeleverd {name}
- en: '{name} used'
  de: Verbrauch {name}
  fr: Consommé {name}
  nl: Verbruik {name}
- en: With tax, from now on. For gas with a calorific value it is per kWh, else per unit of the meter. If empty, the home's tariff holds, which you enter on the dashboard card Home costs.
  de: Mit Steuern, ab jetzt. Bei Gas mit Brennwert pro kWh, sonst pro Einheit des Zählers. Ohne Angabe gilt der Tarif des Hauses, den du auf der Dashboard-Karte Kosten im Haus einträgst.
  fr: Taxes comprises, dès maintenant. Par kWh pour le gaz avec un pouvoir calorifique, sinon par unité du compteur. Si vide, le tarif du logement s'applique. Il se saisit sur la carte Coûts du logement.
  nl: Inclusief belasting, vanaf nu. Voor gas met een calorische waarde per kWh, anders per eenheid van de meter. Indien leeg geldt het tarief van het huis, dat je invult op de dashboardkaart Kosten in huis.
- en: What you are paid for each unit that you export.
  de: Was du für jede eingespeiste Einheit erhältst.
  fr: Ce que vous recevez pour chaque unité injectée.
  nl: Wat je krijgt voor elke teruggeleverde eenheid.
- en: The price for {meter} is out of date
  de: Der Preis für {meter} ist veraltet
  fr: Le prix de {meter} n'est plus à jour
  nl: De prijs voor {meter} is verouderd
- en: '{entity} has had no price for more than an hour, or its unit is not a price in your currency. Its last price is used meanwhile, if it ever had one. Check the integration that provides it, or give the tariff another price.'
  de: '{entity} hat seit über einer Stunde keinen Preis, oder die Einheit ist kein Preis in deiner Währung. Solange gilt der letzte Preis, falls es einen gab. Prüfe die Integration, die ihn liefert, oder gib dem Tarif einen anderen Preis.'
  fr: '{entity} n''a plus de prix depuis plus d''une heure, ou son unité n''est pas un prix dans votre devise. Son dernier prix, s''il y en a eu un, s''applique en attendant. Vérifiez l''intégration qui le fournit, ou donnez un autre prix au tarif.'
  nl: '{entity} heeft al meer dan een uur geen prijs, of de eenheid is geen prijs in jouw valuta. Intussen geldt de laatste prijs, als die er was. Controleer de integratie die hem levert, of geef het tarief een andere prijs.'
