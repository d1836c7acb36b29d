# Model-translated.
- {en: Power limit, de: Leistungsgrenze, fr: Limite de puissance, nl: Vermogenslimiet}
- en: The power of your contract, or the peak that you want to stay under. Adds sensors for the average, the headroom and the peak.
  de: Die Leistung deines Vertrags oder die Spitze, unter der du bleiben willst. Fügt Sensoren für Mittelwert, Reserve und Spitze hinzu.
  fr: La puissance souscrite, ou la pointe à ne pas dépasser. Ajoute des capteurs pour la moyenne, la marge et la pointe.
  nl: Het vermogen van je contract, of de piek waar je onder wilt blijven. Voegt sensoren toe voor het gemiddelde, de marge en de piek.
- {en: Demand window, de: Messperiode, fr: Période de mesure, nl: Meetperiode}
- en: The period over which your supplier averages the power. Left empty, the sensors use 15 minutes.
  de: Der Zeitraum, über den dein Versorger die Leistung mittelt. Ohne Angabe verwenden die Sensoren 15 Minuten.
  fr: La période sur laquelle votre fournisseur calcule la puissance moyenne. À défaut, les capteurs utilisent 15 minutes.
  nl: De periode waarover je leverancier het vermogen middelt. Zonder keuze gebruiken de sensoren 15 minuten.
- {en: 15 minutes, de: 15 Minuten, fr: 15 minutes, nl: 15 minuten}
- {en: 30 minutes, de: 30 Minuten, fr: 30 minutes, nl: 30 minuten}
- {en: 60 minutes, de: 60 Minuten, fr: 60 minutes, nl: 60 minuten}
- {en: Window average, de: Periodenmittel, fr: Moyenne de la période, nl: Periodegemiddelde}
- {en: End of the window, de: Ende der Periode, fr: Fin de la période, nl: Einde van de periode}
- {en: Partly estimated, de: Teilweise geschätzt, fr: Partiellement estimée, nl: Deels geschat}
- {en: Headroom, de: Leistungsreserve, fr: Marge de puissance, nl: Vermogensmarge}
- {en: Peak demand, de: Leistungsspitze, fr: Pointe de puissance, nl: Piekvermogen}
- {en: Time of the peak, de: Zeitpunkt der Spitze, fr: Heure de la pointe, nl: Tijdstip van de piek}
