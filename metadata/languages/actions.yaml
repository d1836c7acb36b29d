# Model-translated.
- en: Runs a load at its full level for a while. A limit pauses the boost.
  de: Betreibt eine Last eine Zeit lang mit voller Stufe. Eine Begrenzung unterbricht den Boost.
  fr: Fait fonctionner une charge à pleine puissance pendant un temps. Une limite suspend la marche forcée.
  nl: Laat een verbruiker een tijd op vol niveau draaien. Een limiet onderbreekt de boost.
- en: At most 24 hours. 0 ends a boost.
  de: Höchstens 24 Stunden. 0 beendet einen Boost.
  fr: 24 heures au plus. 0 met fin à la marche forcée.
  nl: Hoogstens 24 uur. 0 beëindigt een boost.
- en: Duration
  de: Dauer
  fr: Durée
  nl: Duur
- en: The switch, number, light or fan that you added as a load.
  de: Der Schalter, Zahlenwert, das Licht oder der Lüfter, den du als Last hinzugefügt hast.
  fr: L'interrupteur, le nombre, la lumière ou le ventilateur que vous avez ajouté comme charge.
  nl: De schakelaar, het getal, de lamp of de ventilator die je als verbruiker hebt toegevoegd.
- en: Boost load
  de: Last boosten
  fr: Forcer une charge
  nl: Verbruiker boosten
- en: Takes back actions that still wait for a sleeping meter.
  de: Nimmt Aktionen zurück, die noch auf einen schlafenden Zähler warten.
  fr: Retire les actions qui attendent encore un compteur en veille.
  nl: Trekt acties in die nog op een slapende meter wachten.
- en: The Zigbee device that has the meter.
  de: Das Zigbee-Gerät mit dem Zähler.
  fr: L'appareil Zigbee qui contient le compteur.
  nl: Het Zigbee-apparaat met de meter.
- en: Which meter, on a device that has several. The first if left out.
  de: Welcher Zähler, bei einem Gerät mit mehreren. Ohne Angabe der erste.
  fr: Quel compteur, sur un appareil qui en a plusieurs. Le premier par défaut.
  nl: Welke meter, bij een apparaat met meerdere. Standaard de eerste.
- en: Endpoint
  de: Endpunkt
  fr: Point de terminaison
  nl: Eindpunt
- en: As the queued action answered it. Every waiting action if left out.
  de: Aus der Antwort der eingereihten Aktion. Ohne Angabe alle wartenden Aktionen.
  fr: Celui de la réponse de l'action en attente. Toutes les actions en attente par défaut.
  nl: Uit het antwoord van de wachtende actie. Standaard alle wachtende acties.
- en: Request ID
  de: Anfrage-ID
  fr: Identifiant de la demande
  nl: Verzoek-ID
- en: Cancel queued action
  de: Wartende Aktion abbrechen
  fr: Annuler une action en attente
  nl: Wachtende actie annuleren
- en: Withdraws the supply changes that were set here for a later time.
  de: Zieht die hier für später geplanten Änderungen der Versorgung zurück.
  fr: Retire les changements d'alimentation programmés ici.
  nl: Trekt de hier geplande wijzigingen van de levering in.
- en: Cancel supply change
  de: Änderung der Versorgung abbrechen
  fr: Annuler le changement d'alimentation
  nl: Wijziging van de levering annuleren
- en: Cuts or restores the power, gas or water of the home, now or later. Home Assistant may lose its own power, and then cannot restore it.
  de: Trennt Strom, Gas oder Wasser des Hauses oder stellt sie wieder her, jetzt oder später. Home Assistant kann dabei selbst den Strom verlieren und ihn dann nicht wieder einschalten.
  fr: Coupe ou rétablit l'électricité, le gaz ou l'eau du logement, maintenant ou plus tard. Home Assistant peut perdre sa propre alimentation et ne pourra alors pas la rétablir.
  nl: Sluit stroom, gas of water van de woning af of herstelt die, nu of later. Home Assistant kan daarbij zelf zonder stroom raken en die dan niet herstellen.
- en: Replace a pending change
  de: Eine geplante Änderung ersetzen
  fr: Remplacer un changement prévu
  nl: Een geplande wijziging vervangen
- en: A meter holds one change for a later time. Without this, a second one is refused.
  de: Ein Zähler merkt sich nur eine Änderung für später. Ohne dies wird eine zweite abgelehnt.
  fr: Un compteur ne retient qu'un changement pour plus tard. Sans cela, un second est refusé.
  nl: Een meter onthoudt één wijziging voor later. Zonder dit wordt een tweede geweigerd.
- en: When the meter is to switch. At once if left out.
  de: Wann der Zähler schalten soll. Ohne Angabe sofort.
  fr: Quand le compteur doit commuter. Aussitôt par défaut.
  nl: Wanneer de meter moet schakelen. Standaard meteen.
- en: Time
  de: Zeit
  fr: Heure
  nl: Tijd
- en: The number by which the meter knows its supplier. If left out, the one in the meter's settings, or 0.
  de: Die Nummer, unter der der Zähler seinen Versorger kennt. Ohne Angabe die aus den Einstellungen des Zählers, sonst 0.
  fr: Le numéro sous lequel le compteur connaît son fournisseur. Par défaut, celui des réglages du compteur, ou 0.
  nl: Het nummer waaronder de meter zijn leverancier kent. Standaard dat uit de instellingen van de meter, of 0.
- en: An armed supply is off but can be reconnected at the meter.
  de: Eine bereite Versorgung ist aus, kann aber am Zähler wieder eingeschaltet werden.
  fr: Une alimentation armée est coupée, mais peut être rétablie sur le compteur.
  nl: Een levering die gereed staat is uit, maar kan op de meter weer worden ingeschakeld.
- en: Status
  de: Status
  fr: État
  nl: Status
- en: Change supply
  de: Versorgung schalten
  fr: Changer l'alimentation
  nl: Levering schakelen
- en: Looks for spikes and other use that was booked wrongly, and says what would be right. It changes nothing.
  de: Sucht Spitzen und anderen falsch gebuchten Verbrauch und sagt, was richtig wäre. Es wird nichts geändert.
  fr: Cherche les pics et autres consommations mal comptées, et indique ce qui serait juste. Rien n'est modifié.
  nl: Zoekt pieken en ander verkeerd geboekt verbruik en zegt wat juist zou zijn. Er verandert niets.
- en: Leaves out the faults that began after this.
  de: Lässt Fehler aus, die danach begannen.
  fr: Ignore les erreurs qui ont commencé après.
  nl: Laat fouten weg die hierna begonnen.
- en: End
  de: Ende
  fr: Fin
  nl: Einde
- en: Leaves out the faults that ended before this.
  de: Lässt Fehler aus, die davor endeten.
  fr: Ignore les erreurs terminées avant.
  nl: Laat fouten weg die hiervoor eindigden.
- en: Start
  de: Beginn
  fr: Début
  nl: Begin
- en: Any statistic of energy, gas or water, whichever integration made it.
  de: Jede Statistik von Energie, Gas oder Wasser, egal von welcher Integration.
  fr: Toute statistique d'énergie, de gaz ou d'eau, quelle que soit son intégration.
  nl: Elke statistiek van energie, gas of water, van welke integratie ook.
- en: Statistic
  de: Statistik
  fr: Statistique
  nl: Statistiek
- en: Check statistics
  de: Statistiken prüfen
  fr: Vérifier les statistiques
  nl: Statistieken controleren
- en: Tells a meter that its current message has been read.
  de: Teilt einem Zähler mit, dass seine aktuelle Nachricht gelesen wurde.
  fr: Indique à un compteur que son message actuel a été lu.
  nl: Meldt een meter dat zijn huidige bericht is gelezen.
- en: For a message that asks a question.
  de: Für eine Nachricht, die eine Frage stellt.
  fr: Pour un message qui pose une question.
  nl: Voor een bericht dat een vraag stelt.
- en: Answer
  de: Antwort
  fr: Réponse
  nl: Antwoord
- en: Confirm only this message, and not one that has replaced it meanwhile.
  de: Nur diese Nachricht bestätigen, nicht eine, die sie inzwischen ersetzt hat.
  fr: Ne confirmer que ce message, et non celui qui l'aurait remplacé entre-temps.
  nl: Alleen dit bericht bevestigen, niet een dat het intussen heeft vervangen.
- en: A reply of at most 20 bytes.
  de: Eine Erwiderung von höchstens 20 Bytes.
  fr: Un texte de 20 octets au plus.
  nl: Een reactie van hoogstens 20 bytes.
- en: Response
  de: Erwiderung
  fr: Texte de réponse
  nl: Reactie
- en: Confirm message
  de: Nachricht bestätigen
  fr: Confirmer le message
  nl: Bericht bevestigen
- en: Lets a new meter carry on under the entity ID and the statistics of the one that it replaces.
  de: Lässt einen neuen Zähler unter der Entitäts-ID und der Statistik des ersetzten weiterlaufen.
  fr: Permet à un nouveau compteur de reprendre l'identifiant d'entité et les statistiques de celui qu'il remplace.
  nl: Laat een nieuwe meter doorgaan onder de entiteit-ID en de statistieken van de meter die hij vervangt.
- en: The new meter.
  de: Der neue Zähler.
  fr: Le nouveau compteur.
  nl: De nieuwe meter.
- en: The total of the old device or integration. Its sensor is disabled.
  de: Der Zählerstand des alten Geräts oder der alten Integration. Sein Sensor wird deaktiviert.
  fr: Le total de l'ancien appareil ou de l'ancienne intégration. Son capteur est désactivé.
  nl: Het totaal van het oude apparaat of de oude integratie. De sensor wordt uitgeschakeld.
- en: Replaces
  de: Ersetzt
  fr: Remplace
  nl: Vervangt
- en: Continue history
  de: Verlauf fortführen
  fr: Poursuivre l'historique
  nl: Geschiedenis voortzetten
- en: Writes a meter's history to a CSV spreadsheet or a Green Button file. It answers with the period covered, any gaps, and a download link that works for 15 minutes.
  de: Schreibt den Verlauf eines Zählers in eine CSV-Tabelle oder eine Green-Button-Datei. Die Antwort nennt den Zeitraum, etwaige Lücken und einen Link zum Herunterladen, der 15 Minuten gilt.
  fr: Écrit l'historique d'un compteur dans un tableau CSV ou un fichier Green Button. La réponse donne la période couverte, les trous éventuels et un lien de téléchargement valable 15 minutes.
  nl: Schrijft de geschiedenis van een meter naar een CSV-rekenblad of een Green Button-bestand. Het antwoord noemt de periode, eventuele gaten en een downloadlink die 15 minuten werkt.
- en: The last reading starts before this time. The newest if left out.
  de: Der letzte Wert beginnt vor dieser Zeit. Ohne Angabe der neueste.
  fr: Le dernier relevé commence avant cette heure. Le plus récent par défaut.
  nl: De laatste meting begint vóór deze tijd. Standaard de nieuwste.
- en: A name with no folder. An earlier export of that name is replaced. If left out, it is made of the meter and the period.
  de: Ein Name ohne Ordner. Ein früherer Export dieses Namens wird ersetzt. Ohne Angabe wird er aus Zähler und Zeitraum gebildet.
  fr: Un nom sans dossier. Un export antérieur du même nom est remplacé. Par défaut, il est formé du compteur et de la période.
  nl: Een naam zonder map. Een eerdere export met die naam wordt vervangen. Standaard bestaat hij uit de meter en de periode.
- en: File name
  de: Dateiname
  fr: Nom du fichier
  nl: Bestandsnaam
- en: Green Button, unless the file name ends in .csv.
  de: Green Button, sofern der Dateiname nicht auf .csv endet.
  fr: Green Button, sauf si le nom du fichier se termine par .csv.
  nl: Green Button, tenzij de bestandsnaam op .csv eindigt.
- en: Format
  de: Format
  fr: Format
  nl: Formaat
- en: The first reading starts at or after this time. The oldest if left out.
  de: Der erste Wert beginnt zu oder nach dieser Zeit. Ohne Angabe der älteste.
  fr: Le premier relevé commence à cette heure ou après. Le plus ancien par défaut.
  nl: De eerste meting begint op of na deze tijd. Standaard de oudste.
- en: Export history (CSV or Green Button)
  de: Verlauf exportieren (CSV oder Green Button)
  fr: Exporter l'historique (CSV ou Green Button)
  nl: Geschiedenis exporteren (CSV of Green Button)
- en: Corrects the use that was booked wrongly, and its cost. It answers with the id that undoes this.
  de: Korrigiert falsch gebuchten Verbrauch und seine Kosten. Die Antwort nennt die ID, mit der sich das rückgängig machen lässt.
  fr: Corrige la consommation mal comptée et son coût. La réponse donne l'identifiant qui permet d'annuler.
  nl: Corrigeert verkeerd geboekt verbruik en de kosten ervan. Het antwoord noemt de ID waarmee je dit ongedaan maakt.
- en: The ids that Check statistics gave. The certain faults if left out.
  de: Die IDs aus „Statistiken prüfen“. Ohne Angabe die sicheren Fehler.
  fr: Les identifiants donnés par « Vérifier les statistiques ». Les erreurs certaines par défaut.
  nl: De ID's uit ‘Statistieken controleren’. Standaard de zekere fouten.
- en: Faults
  de: Fehler
  fr: Erreurs
  nl: Fouten
- en: Fix statistics
  de: Statistiken korrigieren
  fr: Corriger les statistiques
  nl: Statistieken corrigeren
- en: Tells whether an action still waits for a sleeping meter, or how it ended and what the meter answered.
  de: Sagt, ob eine Aktion noch auf einen schlafenden Zähler wartet oder wie sie endete und was der Zähler antwortete.
  fr: Indique si une action attend encore un compteur en veille, ou comment elle s'est terminée et ce que le compteur a répondu.
  nl: Zegt of een actie nog op een slapende meter wacht, of hoe ze afliep en wat de meter antwoordde.
- en: As the queued action answered it, or as the logbook shows it.
  de: Aus der Antwort der eingereihten Aktion oder aus dem Logbuch.
  fr: Celui de la réponse de l'action en attente, ou du journal.
  nl: Uit het antwoord van de wachtende actie, of uit het logboek.
- en: Get result of queued action
  de: Ergebnis einer wartenden Aktion abrufen
  fr: Obtenir le résultat d'une action en attente
  nl: Resultaat van wachtende actie ophalen
- en: Fetches what was used in each interval from a meter's own log.
  de: Holt den Verbrauch jedes Intervalls aus dem eigenen Protokoll eines Zählers.
  fr: Récupère la consommation de chaque intervalle dans le journal du compteur.
  nl: Haalt het verbruik van elk interval uit het eigen logboek van een meter.
- en: Which of the meter's logs to fetch.
  de: Welches Protokoll des Zählers geholt wird.
  fr: Quel journal du compteur récupérer.
  nl: Welk logboek van de meter wordt opgehaald.
- en: The number of intervals, from the start or else back from the end. 48 if there is no start.
  de: Die Zahl der Intervalle, ab dem Beginn oder sonst rückwärts vom Ende. Ohne Beginn 48.
  fr: Le nombre d'intervalles, depuis le début ou sinon à rebours depuis la fin. 48 en l'absence de début.
  nl: Het aantal intervallen, vanaf het begin of anders terug vanaf het einde. Zonder begin 48.
- en: Count
  de: Anzahl
  fr: Nombre
  nl: Aantal
- en: The last interval ends by this time. The newest if left out.
  de: Das letzte Intervall endet bis zu dieser Zeit. Ohne Angabe das neueste.
  fr: Le dernier intervalle se termine au plus tard à cette heure. Le plus récent par défaut.
  nl: Het laatste interval eindigt uiterlijk op deze tijd. Standaard het nieuwste.
- en: The first interval is the one that includes this time.
  de: Das erste Intervall ist das, in das diese Zeit fällt.
  fr: Le premier intervalle est celui qui contient cette heure.
  nl: Het eerste interval is dat waarin deze tijd valt.
- en: Get load profile
  de: Lastgang abrufen
  fr: Obtenir la courbe de charge
  nl: Verbruiksprofiel ophalen
- en: Fetches what a meter has recorded in a sampling session.
  de: Holt, was ein Zähler in einer Messreihe aufgezeichnet hat.
  fr: Récupère ce qu'un compteur a enregistré pendant une série de mesures.
  nl: Haalt op wat een meter in een meetreeks heeft vastgelegd.
- en: The number of samples, from the oldest. All if left out.
  de: Die Zahl der Messwerte, ab dem ältesten. Ohne Angabe alle.
  fr: Le nombre de mesures, depuis la plus ancienne. Toutes par défaut.
  nl: Het aantal metingen, vanaf de oudste. Standaard alle.
- en: As returned when sampling was started, or 0 for the log that some meters keep anyway.
  de: Wie beim Start der Messreihe genannt, oder 0 für das Protokoll, das manche Zähler ohnehin führen.
  fr: Celui renvoyé au début de la série, ou 0 pour le journal que certains compteurs tiennent d'office.
  nl: Zoals gemeld bij de start van de meetreeks, of 0 voor het logboek dat sommige meters toch bijhouden.
- en: Sample ID
  de: ID der Messreihe
  fr: Identifiant de la série
  nl: ID van de meetreeks
- en: Needed only for a session that was not started here.
  de: Nur für eine Messreihe nötig, die nicht hier gestartet wurde.
  fr: Nécessaire seulement pour une série qui n'a pas été lancée ici.
  nl: Alleen nodig voor een meetreeks die niet hier is gestart.
- en: Value
  de: Wert
  fr: Valeur
  nl: Waarde
- en: Only samples from this time on.
  de: Nur Messwerte ab dieser Zeit.
  fr: Seulement les mesures à partir de cette heure.
  nl: Alleen metingen vanaf deze tijd.
- en: Get samples
  de: Messwerte abrufen
  fr: Obtenir les mesures
  nl: Metingen ophalen
- en: Fetches the snapshots of its registers that a meter has stored.
  de: Holt die Momentaufnahmen der Register, die ein Zähler gespeichert hat.
  fr: Récupère les instantanés de ses index qu'un compteur a conservés.
  nl: Haalt de momentopnamen van de telwerken op die een meter heeft bewaard.
- en: Only snapshots with one of these causes.
  de: Nur Momentaufnahmen mit einem dieser Anlässe.
  fr: Seulement les instantanés ayant l'une de ces causes.
  nl: Alleen momentopnamen met een van deze aanleidingen.
- en: Causes
  de: Anlässe
  fr: Causes
  nl: Aanleidingen
- en: Only snapshots before this time.
  de: Nur Momentaufnahmen vor dieser Zeit.
  fr: Seulement les instantanés antérieurs à cette heure.
  nl: Alleen momentopnamen van vóór deze tijd.
- en: Only snapshots from this time on.
  de: Nur Momentaufnahmen ab dieser Zeit.
  fr: Seulement les instantanés à partir de cette heure.
  nl: Alleen momentopnamen vanaf deze tijd.
- en: Get snapshots
  de: Momentaufnahmen abrufen
  fr: Obtenir les instantanés
  nl: Momentopnamen ophalen
- en: Fetches what is missing from a meter's own log into hourly statistics for the Energy dashboard. This also happens by itself.
  de: Holt Fehlendes aus dem eigenen Protokoll eines Zählers in stündliche Statistiken für das Energie-Dashboard. Das geschieht auch von selbst.
  fr: Récupère ce qui manque dans le journal du compteur, en statistiques horaires pour le tableau de bord Énergie. Cela se fait aussi tout seul.
  nl: Haalt wat ontbreekt uit het eigen logboek van een meter naar uurstatistieken voor het energiedashboard. Dit gebeurt ook vanzelf.
- en: Which of the meter's logs to import. All of them if left out.
  de: Welches Protokoll des Zählers importiert wird. Ohne Angabe alle.
  fr: Quel journal du compteur importer. Tous par défaut.
  nl: Welk logboek van de meter wordt geïmporteerd. Standaard alle.
- en: Fetch only what was logged since the last import, without asking again for older gaps.
  de: Nur holen, was seit dem letzten Import protokolliert wurde, ohne erneut nach älteren Lücken zu fragen.
  fr: Ne récupérer que ce qui a été enregistré depuis le dernier import, sans redemander les trous plus anciens.
  nl: Alleen ophalen wat sinds de laatste import is vastgelegd, zonder opnieuw naar oudere gaten te vragen.
- en: Only new intervals
  de: Nur neue Intervalle
  fr: Seulement les nouveaux intervalles
  nl: Alleen nieuwe intervallen
- en: Work out the cost from the start on with the price that is now in the meter's settings.
  de: Die Kosten ab dem Beginn mit dem Preis berechnen, der jetzt in den Einstellungen des Zählers steht.
  fr: Calculer le coût depuis le début avec le prix actuel des réglages du compteur.
  nl: De kosten vanaf het begin berekenen met de prijs die nu in de instellingen van de meter staat.
- en: Apply today's price
  de: Heutigen Preis anwenden
  fr: Appliquer le prix actuel
  nl: Huidige prijs toepassen
- en: How far back to go. Two years if left out.
  de: Wie weit zurück. Ohne Angabe zwei Jahre.
  fr: Jusqu'où remonter. Deux ans par défaut.
  nl: Hoe ver terug. Standaard twee jaar.
- en: Import history
  de: Verlauf importieren
  fr: Importer l'historique
  nl: Geschiedenis importeren
- en: Keeps a load at or below a level for a period. It ends a running limit or set level, and pauses a boost.
  de: Hält eine Last für einen Zeitraum auf oder unter einer Stufe. Beendet eine laufende Begrenzung oder gesetzte Stufe und unterbricht einen Boost.
  fr: Maintient une charge à un niveau ou en dessous pendant une période. Met fin à une limite ou à un niveau imposé en cours, et suspend une marche forcée.
  nl: Houdt een verbruiker een periode op of onder een niveau. Beëindigt een lopende limiet of een ingesteld niveau en onderbreekt een boost.
- en: At most 24 hours after the start.
  de: Höchstens 24 Stunden nach dem Beginn.
  fr: Au plus 24 heures après le début.
  nl: Hoogstens 24 uur na het begin.
- en: A percentage of the load's range. A switch is on only at 100.
  de: In Prozent des Bereichs der Last. Ein Schalter ist nur bei 100 an.
  fr: Un pourcentage de la plage de la charge. Un interrupteur n'est allumé qu'à 100.
  nl: Een percentage van het bereik van de verbruiker. Een schakelaar staat alleen bij 100 aan.
- en: Highest level
  de: Höchste Stufe
  fr: Niveau maximal
  nl: Hoogste niveau
- en: Now if left out.
  de: Ohne Angabe jetzt.
  fr: Maintenant par défaut.
  nl: Standaard nu.
- en: Limit load
  de: Last begrenzen
  fr: Limiter une charge
  nl: Verbruiker begrenzen
- en: Lists the sleeping meters that keep their readings here, with what waits for each.
  de: Listet die schlafenden Zähler auf, die ihre Werte hier ablegen, und was auf jeden wartet.
  fr: Liste les compteurs en veille qui déposent leurs relevés ici, avec ce qui attend chacun.
  nl: Toont de slapende meters die hun metingen hier bewaren, met wat er op elk wacht.
- en: List mirrors
  de: Spiegel auflisten
  fr: Lister les miroirs
  nl: Spiegels tonen
- en: Does what the button on the meter does. It reconnects an armed supply, or cuts the supply and leaves it armed.
  de: 'Tut, was die Taste am Zähler tut: schaltet eine bereite Versorgung ein oder trennt die Versorgung und lässt sie bereit.'
  fr: 'Fait ce que fait le bouton du compteur : rétablit une alimentation armée, ou la coupe en la laissant armée.'
  nl: 'Doet wat de knop op de meter doet: schakelt een levering die gereed staat in, of sluit de levering af en laat die gereed staan.'
- en: Change supply locally
  de: Versorgung vor Ort schalten
  fr: Changer l'alimentation localement
  nl: Levering ter plaatse schakelen
- en: Asks a meter for the present value of any of its attributes.
  de: Fragt einen Zähler nach dem aktuellen Wert beliebiger Attribute.
  fr: Demande à un compteur la valeur actuelle de n'importe lequel de ses attributs.
  nl: Vraagt een meter naar de huidige waarde van elk van zijn attributen.
- en: Names such as instantaneous_demand, or IDs such as 0x0400.
  de: Namen wie instantaneous_demand oder IDs wie 0x0400.
  fr: Des noms comme instantaneous_demand, ou des identifiants comme 0x0400.
  nl: Namen zoals instantaneous_demand, of ID's zoals 0x0400.
- en: Attributes
  de: Attribute
  fr: Attributs
  nl: Attributen
- en: Read attributes
  de: Attribute lesen
  fr: Lire des attributs
  nl: Attributen lezen
- en: Drops a meter's mirror and cancels what waits for it. The meter is told when it next wakes, and may ask for a new one.
  de: Entfernt den Spiegel eines Zählers und bricht ab, was auf ihn wartet. Der Zähler erfährt es beim nächsten Aufwachen und kann einen neuen anfordern.
  fr: Supprime le miroir d'un compteur et annule ce qui l'attend. Le compteur en est informé à son prochain réveil et peut en demander un autre.
  nl: Verwijdert de spiegel van een meter en annuleert wat erop wacht. De meter hoort het als hij weer wakker wordt en kan om een nieuwe vragen.
- en: Remove mirror
  de: Spiegel entfernen
  fr: Supprimer le miroir
  nl: Spiegel verwijderen
- en: Reads a meter's demand every few seconds, for a few minutes.
  de: Liest die Leistung eines Zählers einige Minuten lang alle paar Sekunden.
  fr: Lit la puissance d'un compteur toutes les quelques secondes, pendant quelques minutes.
  nl: Leest het vermogen van een meter enkele minuten lang om de paar seconden.
- en: How long to keep it up.
  de: Wie lange das andauern soll.
  fr: Pendant combien de temps.
  nl: Hoe lang dit doorgaat.
- en: The time between readings. The meter may choose a longer one.
  de: Die Zeit zwischen zwei Werten. Der Zähler kann eine längere wählen.
  fr: Le temps entre deux relevés. Le compteur peut en choisir un plus long.
  nl: De tijd tussen metingen. De meter kan een langere kiezen.
- en: Period
  de: Periode
  fr: Période
  nl: Periode
- en: Asks a sleeping meter to report more than its usual readings when it next wakes.
  de: Bittet einen schlafenden Zähler, beim nächsten Aufwachen mehr als seine üblichen Werte zu melden.
  fr: Demande à un compteur en veille d'envoyer plus que ses relevés habituels à son prochain réveil.
  nl: Vraagt een slapende meter om bij het volgende ontwaken meer dan zijn gewone metingen te melden.
- en: What the meter should report. All its fixed data if left out.
  de: Was der Zähler melden soll. Ohne Angabe alle festen Daten.
  fr: Ce que le compteur doit envoyer. Toutes ses données fixes par défaut.
  nl: Wat de meter moet melden. Standaard al zijn vaste gegevens.
- en: Data
  de: Daten
  fr: Données
  nl: Gegevens
- en: Request mirror update
  de: Aktualisierung des Spiegels anfordern
  fr: Demander la mise à jour du miroir
  nl: Bijwerken van spiegel aanvragen
- en: Sets the number of times that the demand has exceeded its limit to zero.
  de: Setzt die Zahl der Überschreitungen der Leistungsgrenze auf null.
  fr: Remet à zéro le nombre de dépassements de la limite de puissance.
  nl: Zet het aantal overschrijdingen van de vermogenslimiet op nul.
- en: Reset load limit counter
  de: Überlastzähler zurücksetzen
  fr: Remettre à zéro le compteur de dépassements
  nl: Overbelastingsteller op nul zetten
- en: Has a meter take snapshots at regular times.
  de: Lässt einen Zähler regelmäßig Momentaufnahmen machen.
  fr: Fait prendre des instantanés à un compteur à intervalles réguliers.
  nl: Laat een meter op vaste tijden momentopnamen maken.
- en: What to file the snapshots under. As scheduled if left out.
  de: Unter welchem Anlass die Momentaufnahmen abgelegt werden. Ohne Angabe als geplant.
  fr: Sous quelle cause classer les instantanés. Comme programmés par défaut.
  nl: Onder welke aanleiding de momentopnamen worden bewaard. Standaard als gepland.
- en: The number of days, weeks or months between snapshots.
  de: Die Zahl der Tage, Wochen oder Monate zwischen den Momentaufnahmen.
  fr: Le nombre de jours, de semaines ou de mois entre deux instantanés.
  nl: Het aantal dagen, weken of maanden tussen de momentopnamen.
- en: Every
  de: Alle
  fr: Tous les
  nl: Elke
- en: The registers that each snapshot holds.
  de: Die Register, die jede Momentaufnahme enthält.
  fr: Les index que contient chaque instantané.
  nl: De telwerken die elke momentopname bevat.
- en: Content
  de: Inhalt
  fr: Contenu
  nl: Inhoud
- en: What is being counted.
  de: Was gezählt wird.
  fr: Ce qui est compté.
  nl: Wat er wordt geteld.
- en: A schedule replaces the one with the same number.
  de: Ein Plan ersetzt den mit derselben Nummer.
  fr: Un programme remplace celui qui a le même numéro.
  nl: Een schema vervangt dat met hetzelfde nummer.
- en: Schedule number
  de: Nummer des Plans
  fr: Numéro du programme
  nl: Nummer van het schema
- en: When the schedule takes effect. In a minute if left out.
  de: Wann der Plan in Kraft tritt. Ohne Angabe in einer Minute.
  fr: Quand le programme prend effet. Dans une minute par défaut.
  nl: Wanneer het schema ingaat. Standaard over een minuut.
- en: When in the day, week or month. If left out, at the start time if there is one, and else at the beginning.
  de: Wann am Tag, in der Woche oder im Monat. Ohne Angabe zur Zeit des Beginns, falls es einen gibt, sonst am Anfang.
  fr: À quel moment du jour, de la semaine ou du mois. Par défaut, à l'heure de début s'il y en a une, sinon au commencement.
  nl: Wanneer op de dag, in de week of in de maand. Standaard op de begintijd als die er is, en anders aan het begin.
- en: Moment
  de: Zeitpunkt
  fr: Moment
  nl: Moment
- en: Schedule snapshots
  de: Momentaufnahmen planen
  fr: Programmer des instantanés
  nl: Momentopnamen plannen
- en: Sends bytes, unchanged, through the tunnel that a meter has opened.
  de: Sendet Bytes unverändert durch den Tunnel, den ein Zähler geöffnet hat.
  fr: Envoie des octets, tels quels, par le tunnel qu'un compteur a ouvert.
  nl: Stuurt bytes ongewijzigd door de tunnel die een meter heeft geopend.
- en: 1 to 68 bytes, as pairs of hex digits.
  de: 1 bis 68 Bytes, als Paare von Hexadezimalziffern.
  fr: De 1 à 68 octets, en paires de chiffres hexadécimaux.
  nl: 1 tot 68 bytes, als paren hexadecimale cijfers.
- en: The meter's newest tunnel if left out.
  de: Ohne Angabe der neueste Tunnel des Zählers.
  fr: Le tunnel le plus récent du compteur par défaut.
  nl: Standaard de nieuwste tunnel van de meter.
- en: Tunnel ID
  de: Tunnel-ID
  fr: Identifiant du tunnel
  nl: Tunnel-ID
- en: Send tunnel data
  de: Tunneldaten senden
  fr: Envoyer des données par le tunnel
  nl: Tunnelgegevens versturen
- en: Turns a meter's alarms on or off, and returns those that are on.
  de: Schaltet Alarme eines Zählers ein oder aus und nennt die eingeschalteten.
  fr: Active ou désactive les alarmes d'un compteur, et renvoie celles qui sont actives.
  nl: Zet alarmen van een meter aan of uit en noemt de alarmen die aan staan.
- en: Alarms that the meter is to keep quiet about.
  de: Alarme, die der Zähler nicht melden soll.
  fr: Les alarmes que le compteur doit taire.
  nl: Alarmen die de meter niet moet melden.
- en: Turn off
  de: Ausschalten
  fr: Désactiver
  nl: Uitzetten
- en: Alarms that the meter is to raise.
  de: Alarme, die der Zähler melden soll.
  fr: Les alarmes que le compteur doit signaler.
  nl: Alarmen die de meter moet melden.
- en: Turn on
  de: Einschalten
  fr: Activer
  nl: Aanzetten
- en: Choose alarms
  de: Alarme wählen
  fr: Choisir les alarmes
  nl: Alarmen kiezen
- en: Runs a load at a level for a period, in place of its schedule. It is refused during a limit or a boost.
  de: Betreibt eine Last für einen Zeitraum auf einer Stufe, anstelle ihres Zeitplans. Wird während einer Begrenzung oder eines Boosts abgelehnt.
  fr: Fait fonctionner une charge à un niveau pendant une période, à la place de son programme. Refusé pendant une limite ou une marche forcée.
  nl: Laat een verbruiker een periode op een niveau draaien, in plaats van zijn schema. Wordt geweigerd tijdens een limiet of een boost.
- en: Level
  de: Stufe
  fr: Niveau
  nl: Niveau
- en: Set load level
  de: Stufe der Last setzen
  fr: Régler le niveau d'une charge
  nl: Niveau van verbruiker instellen
- en: Makes a total show the number on the meter's dial. The jump is not booked as use.
  de: Lässt einen Zählerstand die Zahl auf dem Zählwerk zeigen. Der Sprung wird nicht als Verbrauch gebucht.
  fr: Fait afficher à un total le nombre du cadran du compteur. Le saut n'est pas compté comme consommation.
  nl: Laat een totaal het getal op het telwerk tonen. De sprong wordt niet als verbruik geboekt.
- en: Which total, by its name or id. The main one if left out.
  de: Welcher Zählerstand, nach Name oder ID. Ohne Angabe der Hauptzählerstand.
  fr: Quel total, par son nom ou son identifiant. Le principal par défaut.
  nl: Welk totaal, op naam of ID. Standaard het hoofdtotaal.
- en: The device that has the meter.
  de: Das Gerät mit dem Zähler.
  fr: L'appareil qui contient le compteur.
  nl: Het apparaat met de meter.
- en: The number on the dial right now, in the meter's unit.
  de: Die Zahl, die jetzt auf dem Zählwerk steht, in der Einheit des Zählers.
  fr: Le nombre affiché en ce moment sur le cadran, dans l'unité du compteur.
  nl: Het getal dat nu op het telwerk staat, in de eenheid van de meter.
- en: Reading
  de: Zählerstand
  fr: Relevé
  nl: Meterstand
- en: Set reading
  de: Zählerstand setzen
  fr: Régler le relevé
  nl: Meterstand instellen
- en: Sets what a meter does with the supply by itself when something goes wrong.
  de: Legt fest, was ein Zähler bei einer Störung von selbst mit der Versorgung tut.
  fr: Définit ce qu'un compteur fait de lui-même de l'alimentation en cas de problème.
  nl: Bepaalt wat een meter bij een storing uit zichzelf met de levering doet.
- en: The supply when the meter's battery has run out.
  de: Die Versorgung, wenn die Batterie des Zählers leer ist.
  fr: L'alimentation quand la pile du compteur est vide.
  nl: De levering als de batterij van de meter leeg is.
- en: After a flat battery
  de: Nach leerer Batterie
  fr: Après une pile vide
  nl: Na een lege batterij
- en: The supply when the demand exceeds its limit.
  de: Die Versorgung, wenn die Leistung ihre Grenze überschreitet.
  fr: L'alimentation quand la puissance dépasse sa limite.
  nl: De levering als het vermogen de limiet overschrijdt.
- en: After an overload
  de: Nach Überlast
  fr: Après une surcharge
  nl: Na overbelasting
- en: The supply when the meter has been tampered with.
  de: Die Versorgung, wenn der Zähler manipuliert wurde.
  fr: L'alimentation quand le compteur a été manipulé.
  nl: De levering als er met de meter is geknoeid.
- en: After tampering
  de: Nach Manipulation
  fr: Après une manipulation
  nl: Na sabotage
- en: The supply when the flow exceeds its threshold.
  de: Die Versorgung, wenn der Durchfluss seine Schwelle überschreitet.
  fr: L'alimentation quand le débit dépasse son seuil.
  nl: De levering als het debiet de drempel overschrijdt.
- en: After an uncontrolled flow
  de: Nach unkontrolliertem Durchfluss
  fr: Après un débit incontrôlé
  nl: Na ongecontroleerd debiet
- en: Set supply policy
  de: Regeln der Versorgung setzen
  fr: Définir les règles d'alimentation
  nl: Leveringsregels instellen
- en: Sets the flow above which a meter suspects a leak once the supply is restored.
  de: Legt den Durchfluss fest, ab dem ein Zähler nach dem Wiedereinschalten ein Leck vermutet.
  fr: Définit le débit au-delà duquel un compteur soupçonne une fuite une fois l'alimentation rétablie.
  nl: Bepaalt het debiet waarboven een meter na herstel van de levering een lek vermoedt.
- en: How long the flow is measured for.
  de: Wie lange der Durchfluss gemessen wird.
  fr: Pendant combien de temps le débit est mesuré.
  nl: Hoe lang het debiet wordt gemeten.
- en: Measurement period
  de: Messdauer
  fr: Durée de mesure
  nl: Meetduur
- en: How long the flow may settle before it is measured.
  de: Wie lange sich der Durchfluss vor der Messung beruhigen darf.
  fr: Combien de temps le débit peut se stabiliser avant la mesure.
  nl: Hoe lang het debiet tot rust mag komen voor de meting.
- en: Stabilisation period
  de: Beruhigungszeit
  fr: Durée de stabilisation
  nl: Stabilisatietijd
- en: In the meter's own unit of flow, such as m³/h. 0 turns the check off.
  de: In der Durchflusseinheit des Zählers, etwa m³/h. 0 schaltet die Prüfung aus.
  fr: Dans l'unité de débit du compteur, par exemple m³/h. 0 désactive le contrôle.
  nl: In de debieteenheid van de meter, zoals m³/h. 0 zet de controle uit.
- en: Threshold
  de: Schwelle
  fr: Seuil
  nl: Drempel
- en: Set uncontrolled flow threshold
  de: Schwelle für unkontrollierten Durchfluss setzen
  fr: Définir le seuil de débit incontrôlé
  nl: Drempel voor ongecontroleerd debiet instellen
- en: Has a meter record a value at a fixed interval, and returns the sample ID to fetch it by.
  de: Lässt einen Zähler einen Wert in festem Abstand aufzeichnen und nennt die ID, mit der man ihn abruft.
  fr: Fait enregistrer une valeur à intervalle fixe par un compteur, et renvoie l'identifiant pour la récupérer.
  nl: Laat een meter met een vast interval een waarde vastleggen en noemt de ID waarmee je die ophaalt.
- en: The time between samples.
  de: Die Zeit zwischen zwei Messwerten.
  fr: Le temps entre deux mesures.
  nl: De tijd tussen twee metingen.
- en: Interval
  de: Intervall
  fr: Intervalle
  nl: Interval
- en: The meter stops after so many.
  de: Nach so vielen hört der Zähler auf.
  fr: Le compteur s'arrête après ce nombre.
  nl: Na zoveel stopt de meter.
- en: Number of samples
  de: Zahl der Messwerte
  fr: Nombre de mesures
  nl: Aantal metingen
- en: What to record.
  de: Was aufgezeichnet wird.
  fr: Ce qu'il faut enregistrer.
  nl: Wat er wordt vastgelegd.
- en: When to begin. At once if left out.
  de: Wann es beginnt. Ohne Angabe sofort.
  fr: Quand commencer. Aussitôt par défaut.
  nl: Wanneer het begint. Standaard meteen.
- en: Start sampling
  de: Messreihe starten
  fr: Lancer une série de mesures
  nl: Meetreeks starten
- en: Ends a sampling session. The meter discards its samples.
  de: Beendet eine Messreihe. Der Zähler verwirft ihre Messwerte.
  fr: Termine une série de mesures. Le compteur en efface les mesures.
  nl: Beëindigt een meetreeks. De meter wist de metingen.
- en: As returned when sampling was started.
  de: Wie beim Start der Messreihe genannt.
  fr: Celui renvoyé au début de la série.
  nl: Zoals gemeld bij de start van de meetreeks.
- en: Stop sampling
  de: Messreihe beenden
  fr: Arrêter une série de mesures
  nl: Meetreeks stoppen
- en: Every meter if left out.
  de: Ohne Angabe alle Zähler.
  fr: Tous les compteurs par défaut.
  nl: Standaard alle meters.
- en: Take over history
  de: Verlauf übernehmen
  fr: Reprendre l'historique
  nl: Geschiedenis overnemen
- en: Has a meter freeze its registers now, and fetches them.
  de: Lässt einen Zähler jetzt seine Register festhalten und holt sie.
  fr: Fait figer ses index à un compteur maintenant, et les récupère.
  nl: Laat een meter nu zijn telwerken vastleggen en haalt ze op.
- en: What to file the snapshot under besides being asked for.
  de: Unter welchem Anlass die Momentaufnahme außer der Anforderung abgelegt wird.
  fr: Sous quelle cause classer l'instantané, en plus de la demande.
  nl: Onder welke aanleiding de momentopname naast het verzoek wordt bewaard.
- en: Take snapshot
  de: Momentaufnahme machen
  fr: Prendre un instantané
  nl: Momentopname maken
- en: Puts the statistics back as they were before a fix.
  de: Stellt die Statistiken so wieder her, wie sie vor einer Korrektur waren.
  fr: Remet les statistiques dans l'état d'avant une correction.
  nl: Zet de statistieken terug zoals ze vóór een correctie waren.
- en: The id that Fix statistics, Import history, a replacement or the repair gave.
  de: Die ID aus „Statistiken korrigieren“, aus dem Import des Verlaufs, aus einer Ersetzung oder aus der Reparatur.
  fr: L'identifiant donné par « Corriger les statistiques », par l'import de l'historique, par un remplacement ou par la réparation.
  nl: De ID uit ‘Statistieken corrigeren’, uit de import van de geschiedenis, uit een vervanging of uit de reparatie.
- en: Fix
  de: Korrektur
  fr: Correction
  nl: Correctie
- en: Undo statistics fix
  de: Korrektur der Statistik rückgängig machen
  fr: Annuler une correction des statistiques
  nl: Correctie van statistieken ongedaan maken
- en: Spreadsheet (CSV)
  de: Tabelle (CSV)
  fr: Tableau (CSV)
  nl: Rekenblad (CSV)
- en: Use by day
  de: Verbrauch pro Tag
  fr: Consommation par jour
  nl: Verbruik per dag
- en: Use by week
  de: Verbrauch pro Woche
  fr: Consommation par semaine
  nl: Verbruik per week
- en: Use by month
  de: Verbrauch pro Monat
  fr: Consommation par mois
  nl: Verbruik per maand
- en: Use by year
  de: Verbrauch pro Jahr
  fr: Consommation par an
  nl: Verbruik per jaar
- en: Cost by day
  de: Kosten pro Tag
  fr: Coût par jour
  nl: Kosten per dag
- en: Cost by week
  de: Kosten pro Woche
  fr: Coût par semaine
  nl: Kosten per week
- en: Cost by month
  de: Kosten pro Monat
  fr: Coût par mois
  nl: Kosten per maand
- en: Cost by year
  de: Kosten pro Jahr
  fr: Coût par an
  nl: Kosten per jaar
- en: Maker and model
  de: Hersteller und Modell
  fr: Fabricant et modèle
  nl: Fabrikant en model
- en: Fixed metering data
  de: Feste Messdaten
  fr: Données fixes de comptage
  nl: Vaste meetgegevens
- en: Fixed prepayment data
  de: Feste Vorkassedaten
  fr: Données fixes de prépaiement
  nl: Vaste prepaidgegevens
- en: 'Import: tiers, blocks and bill'
  de: 'Bezug: Tarife, Blöcke und Rechnung'
  fr: 'Soutirage : tarifs, tranches et facture'
  nl: 'Afname: tarieven, blokken en rekening'
- en: 'Import: tiers and blocks'
  de: 'Bezug: Tarife und Blöcke'
  fr: 'Soutirage : tarifs et tranches'
  nl: 'Afname: tarieven en blokken'
- en: 'Import: tiers and bill'
  de: 'Bezug: Tarife und Rechnung'
  fr: 'Soutirage : tarifs et facture'
  nl: 'Afname: tarieven en rekening'
- en: 'Import: tiers'
  de: 'Bezug: Tarife'
  fr: 'Soutirage : tarifs'
  nl: 'Afname: tarieven'
- en: 'Export: tiers, blocks and bill'
  de: 'Einspeisung: Tarife, Blöcke und Rechnung'
  fr: 'Injection : tarifs, tranches et facture'
  nl: 'Teruglevering: tarieven, blokken en rekening'
- en: 'Export: tiers and blocks'
  de: 'Einspeisung: Tarife und Blöcke'
  fr: 'Injection : tarifs et tranches'
  nl: 'Teruglevering: tarieven en blokken'
- en: 'Export: tiers and bill'
  de: 'Einspeisung: Tarife und Rechnung'
  fr: 'Injection : tarifs et facture'
  nl: 'Teruglevering: tarieven en rekening'
- en: 'Export: tiers'
  de: 'Einspeisung: Tarife'
  fr: 'Injection : tarifs'
  nl: 'Teruglevering: tarieven'
- en: Days
  de: Tage
  fr: Jours
  nl: Dagen
- en: Weeks
  de: Wochen
  fr: Semaines
  nl: Weken
- en: Months
  de: Monate
  fr: Mois
  nl: Maanden
- en: Imported or used
  de: Bezogen oder verbraucht
  fr: Soutiré ou consommé
  nl: Afgenomen of verbruikt
- en: Exported
  de: Eingespeist
  fr: Injecté
  nl: Teruggeleverd
- en: Power or flow
  de: Leistung oder Durchfluss
  fr: Puissance ou débit
  nl: Vermogen of debiet
- en: Reactive energy imported
  de: Blindenergie Bezug
  fr: Énergie réactive soutirée
  nl: Blindenergie afgenomen
- en: Reactive energy exported
  de: Blindenergie Einspeisung
  fr: Énergie réactive injectée
  nl: Blindenergie teruggeleverd
- en: Do not switch
  de: Nicht schalten
  fr: Ne pas commuter
  nl: Niet schakelen
- en: At the end
  de: Am Ende
  fr: À la fin
  nl: Aan het einde
- en: At the start time
  de: Zur Zeit des Beginns
  fr: À l'heure de début
  nl: Op de begintijd
- en: At the beginning
  de: Am Anfang
  fr: Au commencement
  nl: Aan het begin
