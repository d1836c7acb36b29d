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
- {en: Leak alarm after, de: Leckalarm nach, fr: Alarme de fuite après, nl: Lekalarm na}
- en: Hours of use without a pause. Left empty, it is 24 for water and off for gas. 0 turns it off.
  de: Stunden des Verbrauchs ohne Pause. Ohne Angabe 24 für Wasser und aus für Gas. 0 schaltet ihn aus.
  fr: Heures de consommation sans pause. À défaut, 24 pour l'eau et désactivée pour le gaz. 0 la désactive.
  nl: Uren verbruik zonder pauze. Leeg betekent 24 voor water en uit voor gas. 0 zet het uit.
- {en: Burst alarm above, de: Rohrbruchalarm über, fr: Alarme de rupture au-delà de, nl: Breukalarm boven}
- en: A flow that lasts five minutes. Left empty, it is 2 m³/h (2000 L/h) for water and off for gas. 0 turns it off.
  de: Ein Durchfluss, der fünf Minuten anhält. Ohne Angabe 2 m³/h (2000 L/h) für Wasser und aus für Gas. 0 schaltet ihn aus.
  fr: Un débit qui dure cinq minutes. À défaut, 2 m³/h (2000 L/h) pour l'eau et désactivée pour le gaz. 0 la désactive.
  nl: Een debiet dat vijf minuten aanhoudt. Leeg betekent 2 m³/h (2000 L/h) voor water en uit voor gas. 0 zet het uit.
- {en: Silent after, de: Verstummt nach, fr: Muet après, nl: Stil na}
- en: How long the meter may go unheard before it counts as silent. Left empty, this follows how often it reports.
  de: Wie lange der Zähler schweigen darf, bevor er als verstummt gilt. Ohne Angabe richtet sich das danach, wie oft er meldet.
  fr: Durée sans nouvelles après laquelle le compteur est considéré comme muet. À défaut, elle suit son rythme d'envoi.
  nl: Hoe lang de meter niets mag laten horen voordat hij als stil geldt. Leeg volgt dit hoe vaak hij rapporteert.
- {en: Tariff tier, de: Tarifstufe, fr: Période tarifaire, nl: Tariefperiode}
- {en: Name of the tier, de: Name des Tarifs, fr: Nom de la période tarifaire, nl: Naam van het tarief}
- {en: Continuous flow, de: Dauerdurchfluss, fr: Débit continu, nl: Continu debiet}
- {en: Burst flow, de: Rohrbruchdurchfluss, fr: Débit de rupture, nl: Breukdebiet}
- {en: Meter went silent, de: Zähler verstummt, fr: Compteur muet, nl: Meter is stil}
- {en: Meter is back, de: Zähler ist zurück, fr: Compteur de retour, nl: Meter is terug}
- {en: Scheduled supply change, de: Geplante Versorgungsänderung, fr: Changement d'alimentation prévu, nl: Geplande leveringswijziging}
- {en: New supply status, de: Neuer Versorgungsstatus, fr: Nouvel état de l'alimentation, nl: Nieuwe leveringsstatus}
- {en: Supply change missed, de: Versorgungsänderung ausgeblieben, fr: Changement d'alimentation manqué, nl: Leveringswijziging gemist}
- {en: Waits for the meter to wake, de: Wartet auf das Aufwachen des Zählers, fr: Attend le réveil du compteur, nl: Wacht tot de meter wakker wordt}
- {en: Scheduled changes, de: Geplante Änderungen, fr: Changements prévus, nl: Geplande wijzigingen}
- {en: Install the blueprints, de: Blueprints installieren, fr: Installer les blueprints, nl: De blueprints installeren}
- en: Adds ready-made automations under Settings → Automations & scenes → Blueprints. A copy that you have edited is never overwritten.
  de: Fügt fertige Automationen unter Einstellungen → Automationen & Szenen → Blueprints hinzu. Eine von dir bearbeitete Kopie wird nie überschrieben.
  fr: Ajoute des automatisations toutes prêtes dans Paramètres → Automatisations et scènes → Blueprints. Une copie que vous avez modifiée n'est jamais écrasée.
  nl: Voegt kant-en-klare automatiseringen toe onder Instellingen → Automatiseringen en scènes → Blueprints. Een kopie die je hebt bewerkt, wordt nooit overschreven.
- en: The folder blueprints/automation/se_metering cannot be written. The log says why.
  de: In den Ordner blueprints/automation/se_metering kann nicht geschrieben werden. Das Protokoll nennt den Grund.
  fr: Impossible d'écrire dans le dossier blueprints/automation/se_metering. Le journal en donne la raison.
  nl: Naar de map blueprints/automation/se_metering kan niet worden geschreven. Het logboek noemt de reden.
