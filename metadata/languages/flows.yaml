# Model-translated. Keyed by the English text, so a changed one loses its translations.
- en: SE Metering is already set up. Add meters from its page.
  de: SE Metering ist bereits eingerichtet. Füge Zähler auf der Seite der Integration hinzu.
  fr: SE Metering est déjà configuré. Ajoutez des compteurs depuis sa page.
  nl: SE Metering is al ingesteld. Voeg meters toe op de pagina van de integratie.
- en: The QR text is for another address. Leave the address empty, or scan the right label.
  de: Der QR-Text gehört zu einer anderen Adresse. Lass die Adresse leer oder scanne das richtige Etikett.
  fr: Le texte QR correspond à une autre adresse. Laissez l'adresse vide ou scannez la bonne étiquette.
  nl: De QR-tekst hoort bij een ander adres. Laat het adres leeg of scan het juiste etiket.
- en: An install code works only together with the meter's Zigbee address.
  de: Ein Installationscode funktioniert nur zusammen mit der Zigbee-Adresse des Zählers.
  fr: Un code d'installation ne fonctionne qu'avec l'adresse Zigbee du compteur.
  nl: Een installatiecode werkt alleen samen met het Zigbee-adres van de meter.
- en: This is neither an install code nor a known QR text. A code has only the digits 0 to 9 and the letters A to F.
  de: Das ist weder ein Installationscode noch ein bekannter QR-Text. Ein Code enthält nur die Ziffern 0 bis 9 und die Buchstaben A bis F.
  fr: Ce n'est ni un code d'installation ni un texte QR connu. Un code ne contient que les chiffres de 0 à 9 et les lettres de A à F.
  nl: Dit is geen installatiecode en geen bekende QR-tekst. Een code bevat alleen de cijfers 0 tot 9 en de letters A tot F.
- en: The checksum does not match, so at least one digit is wrong. Compare the code with the label.
  de: Die Prüfsumme stimmt nicht, mindestens eine Stelle ist also falsch. Vergleiche den Code mit dem Etikett.
  fr: 'La somme de contrôle ne correspond pas : au moins un caractère est faux. Comparez le code à l''étiquette.'
  nl: De controlesom klopt niet, dus minstens één teken is fout. Vergelijk de code met het etiket.
- en: ZHA is not running. Check its Zigbee stick and try again.
  de: ZHA läuft nicht. Prüfe den Zigbee-Stick und versuche es erneut.
  fr: ZHA n'est pas en marche. Vérifiez sa clé Zigbee et réessayez.
  nl: ZHA is niet actief. Controleer de Zigbee-stick en probeer het opnieuw.
- en: A device has joined, and ZHA is finding out what it can do. Keep it awake.
  de: Ein Gerät ist beigetreten, und ZHA ermittelt, was es kann. Halte es wach.
  fr: Un appareil a rejoint le réseau et ZHA découvre ses capacités. Gardez-le éveillé.
  nl: Een apparaat heeft zich aangemeld en ZHA zoekt uit wat het kan. Houd het wakker.
- en: The network is open for {minutes} minutes. Put the meter into pairing mode now.
  de: Das Netzwerk ist {minutes} Minuten lang geöffnet. Versetze den Zähler jetzt in den Kopplungsmodus.
  fr: Le réseau est ouvert pendant {minutes} minutes. Mettez maintenant le compteur en mode appairage.
  nl: Het netwerk is {minutes} minuten open. Zet de meter nu in de koppelmodus.
- en: Pair a meter now
  de: Jetzt einen Zähler koppeln
  fr: Appairer un compteur maintenant
  nl: Nu een meter koppelen
- en: Opens the Zigbee network for a new meter.
  de: Öffnet das Zigbee-Netzwerk für einen neuen Zähler.
  fr: Ouvre le réseau Zigbee à un nouveau compteur.
  nl: Opent het Zigbee-netwerk voor een nieuwe meter.
- en: ZHA has no meter so far. Pair one now, or finish, and meters are added as they join.
  de: ZHA hat noch keinen Zähler. Kopple jetzt einen oder schließe ab; Zähler werden dann hinzugefügt, sobald sie beitreten.
  fr: 'ZHA n''a pas encore de compteur. Appairez-en un maintenant, ou terminez : les compteurs seront ajoutés à leur arrivée.'
  nl: ZHA heeft nog geen meter. Koppel er nu een, of rond af; meters worden dan toegevoegd zodra ze zich aanmelden.
- en: No meter yet
  de: Noch kein Zähler
  fr: Pas encore de compteur
  nl: Nog geen meter
- en: SE Metering talks to meters through ZHA, Home Assistant's Zigbee integration. Plug in your Zigbee stick and submit to set up ZHA. Meters are added as they join.
  de: SE Metering spricht über ZHA, die Zigbee-Integration von Home Assistant, mit Zählern. Stecke deinen Zigbee-Stick ein und bestätige, um ZHA einzurichten. Zähler werden hinzugefügt, sobald sie beitreten.
  fr: SE Metering communique avec les compteurs via ZHA, l'intégration Zigbee de Home Assistant. Branchez votre clé Zigbee et validez pour configurer ZHA. Les compteurs seront ajoutés à leur arrivée.
  nl: SE Metering praat met meters via ZHA, de Zigbee-integratie van Home Assistant. Sluit je Zigbee-stick aan en bevestig om ZHA in te stellen. Meters worden toegevoegd zodra ze zich aanmelden.
- en: Set up your Zigbee stick
  de: Zigbee-Stick einrichten
  fr: Configurer votre clé Zigbee
  nl: Je Zigbee-stick instellen
- en: Zigbee address
  de: Zigbee-Adresse
  fr: Adresse Zigbee
  nl: Zigbee-adres
- en: Install code or QR text
  de: Installationscode oder QR-Text
  fr: Code d'installation ou texte QR
  nl: Installatiecode of QR-tekst
- en: The 16 digits marked IEEE, EUI or MAC. An install code needs it; a QR text contains it.
  de: Die 16 Stellen mit der Bezeichnung IEEE, EUI oder MAC. Ein Installationscode braucht sie; ein QR-Text enthält sie.
  fr: Les 16 caractères marqués IEEE, EUI ou MAC. Un code d'installation en a besoin ; un texte QR les contient.
  nl: De 16 tekens met de aanduiding IEEE, EUI of MAC. Een installatiecode heeft ze nodig; een QR-tekst bevat ze.
- en: As printed, with the four checksum digits at its end, or the text of the QR code.
  de: Wie aufgedruckt, mit den vier Prüfziffern am Ende, oder der Text des QR-Codes.
  fr: Tel qu'imprimé, avec les quatre caractères de contrôle à la fin, ou le texte du code QR.
  nl: Zoals afgedrukt, met de vier controletekens aan het eind, of de tekst van de QR-code.
- en: Submit, then put the meter into pairing mode. Leave both fields empty unless its label has an install code or a QR code.
  de: Bestätige und versetze den Zähler dann in den Kopplungsmodus. Lass beide Felder leer, wenn sein Etikett weder Installationscode noch QR-Code hat.
  fr: Validez, puis mettez le compteur en mode appairage. Laissez les deux champs vides si son étiquette n'a ni code d'installation ni code QR.
  nl: Bevestig en zet de meter daarna in de koppelmodus. Laat beide velden leeg, tenzij op het etiket een installatiecode of QR-code staat.
- en: Pair a meter
  de: Zähler koppeln
  fr: Appairer un compteur
  nl: Een meter koppelen
- en: Meters
  de: Zähler
  fr: Compteurs
  nl: Meters
- en: Pair another meter first
  de: Zuerst einen weiteren Zähler koppeln
  fr: Appairer d'abord un autre compteur
  nl: Eerst nog een meter koppelen
- en: Each with its latest reading. Meters that join later are added by themselves.
  de: Jeweils mit dem letzten Zählerstand. Später beitretende Zähler werden automatisch hinzugefügt.
  fr: Chacun avec son dernier relevé. Les compteurs qui arrivent plus tard sont ajoutés automatiquement.
  nl: Elk met de laatste stand. Meters die zich later aanmelden, worden automatisch toegevoegd.
- en: Choose your meters
  de: Wähle deine Zähler
  fr: Choisissez vos compteurs
  nl: Kies je meters
- en: You can finish now. Your meters are added as soon as ZHA has started.
  de: Du kannst jetzt abschließen. Deine Zähler werden hinzugefügt, sobald ZHA gestartet ist.
  fr: Vous pouvez terminer maintenant. Vos compteurs seront ajoutés dès que ZHA aura démarré.
  nl: Je kunt nu afronden. Je meters worden toegevoegd zodra ZHA is gestart.
- en: ZHA is not running
  de: ZHA läuft nicht
  fr: ZHA n'est pas en marche
  nl: ZHA is niet actief
- en: This meter has been added already.
  de: Dieser Zähler wurde bereits hinzugefügt.
  fr: Ce compteur a déjà été ajouté.
  nl: Deze meter is al toegevoegd.
- en: SE Metering is not running. Enable or reload it first.
  de: SE Metering läuft nicht. Aktiviere die Integration zuerst oder lade sie neu.
  fr: SE Metering n'est pas en marche. Activez-le ou rechargez-le d'abord.
  nl: SE Metering is niet actief. Schakel het eerst in of herlaad het.
- en: The meter is paired and added. It reads {reading}
  de: Der Zähler ist gekoppelt und hinzugefügt. Er zeigt {reading}
  fr: Le compteur est appairé et ajouté. Il indique {reading}
  nl: De meter is gekoppeld en toegevoegd. Hij geeft {reading} aan
- en: The settings are saved.
  de: Die Einstellungen sind gespeichert.
  fr: Les réglages sont enregistrés.
  nl: De instellingen zijn opgeslagen.
- en: Meter
  de: Zähler
  fr: Compteur
  nl: Meter
- en: ZHA has no enabled total for this meter, so there is no history to take over.
  de: ZHA hat für diesen Zähler keinen aktivierten Zählerstand, also gibt es keinen Verlauf zu übernehmen.
  fr: 'ZHA n''a pas de total activé pour ce compteur : il n''y a donc pas d''historique à reprendre.'
  nl: ZHA heeft voor deze meter geen ingeschakeld totaal, dus er is geen geschiedenis om over te nemen.
- en: ZHA's total has another unit than ours, so its history cannot carry on.
  de: Der Zählerstand von ZHA hat eine andere Einheit als unserer, daher kann sein Verlauf nicht fortgeführt werden.
  fr: 'Le total de ZHA a une autre unité que le nôtre : son historique ne peut pas être poursuivi.'
  nl: Het totaal van ZHA heeft een andere eenheid dan het onze, dus de geschiedenis kan niet worden voortgezet.
- en: Meter settings
  de: Zählereinstellungen
  fr: Réglages du compteur
  nl: Meterinstellingen
- en: Add meter
  de: Zähler hinzufügen
  fr: Ajouter un compteur
  nl: Meter toevoegen
- en: Does this match the meter's display?
  de: Stimmt das mit der Anzeige des Zählers überein?
  fr: Cela correspond-il à l'affichage du compteur ?
  nl: Komt dit overeen met het display van de meter?
- en: Allow supply control
  de: Schalten der Versorgung erlauben
  fr: Autoriser la commande de l'alimentation
  nl: Schakelen van de levering toestaan
- en: What it measures
  de: Was er misst
  fr: Ce qu'il mesure
  nl: Wat hij meet
- en: Decimals of prepayment credit
  de: Nachkommastellen des Guthabens
  fr: Décimales du crédit prépayé
  nl: Decimalen van het prepaidtegoed
- en: Divisor for demand
  de: Divisor für den Momentanwert
  fr: Diviseur de la valeur instantanée
  nl: Deler voor de momentane waarde
- en: Divisor
  de: Divisor
  fr: Diviseur
  nl: Deler
- en: Export price per unit
  de: Einspeisevergütung pro Einheit
  fr: Prix de revente par unité
  nl: Terugleververgoeding per eenheid
- en: Take over the history of ZHA's sensors
  de: Verlauf der ZHA-Sensoren übernehmen
  fr: Reprendre l'historique des capteurs de ZHA
  nl: Geschiedenis van de ZHA-sensoren overnemen
- en: Highest believable demand
  de: Höchster glaubhafter Momentanwert
  fr: Valeur instantanée maximale plausible
  nl: Hoogste geloofwaardige momentane waarde
- en: Multiplier
  de: Multiplikator
  fr: Multiplicateur
  nl: Vermenigvuldiger
- en: Poll interval in seconds
  de: Abfrageintervall in Sekunden
  fr: Intervalle d'interrogation en secondes
  nl: Opvraaginterval in seconden
- en: Price per unit
  de: Preis pro Einheit
  fr: Prix par unité
  nl: Prijs per eenheid
- en: Provider ID
  de: Anbieter-ID
  fr: Identifiant du fournisseur
  nl: Leveranciers-ID
- en: Unit
  de: Einheit
  fr: Unité
  nl: Eenheid
- en: Administrators, and any automation, can then cut the power, gas or water of your home.
  de: Administratoren und jede Automation können dann Strom, Gas oder Wasser deines Zuhauses abstellen.
  fr: Les administrateurs et toute automatisation pourront alors couper l'électricité, le gaz ou l'eau de votre logement.
  nl: Beheerders en elke automatisering kunnen dan de stroom, het gas of het water van je huis afsluiten.
- en: Turns a pulse counter that calls itself electric into a gas or water meter. Choose its unit too.
  de: Macht aus einem Impulszähler, der sich als Stromzähler ausgibt, einen Gas- oder Wasserzähler. Wähle auch seine Einheit.
  fr: Transforme un compteur d'impulsions qui se dit électrique en compteur de gaz ou d'eau. Choisissez aussi son unité.
  nl: Maakt van een pulsteller die zich elektriciteitsmeter noemt een gas- of watermeter. Kies ook de eenheid.
- en: Only for a prepayment meter whose credit is unknown or wrong. 2 if it counts in cents or pence, 5 if in thousandths of those.
  de: Nur für einen Vorkassezähler, dessen Guthaben unbekannt oder falsch ist. 2, wenn er in Cent oder Pence zählt, 5 bei Tausendsteln davon.
  fr: Seulement pour un compteur à prépaiement dont le crédit est inconnu ou faux. 2 s'il compte en centimes ou en pence, 5 s'il compte en millièmes de ceux-ci.
  nl: Alleen voor een prepaidmeter waarvan het tegoed onbekend of fout is. 2 als hij in centen of pence telt, 5 bij duizendsten daarvan.
- en: Only for a meter whose demand is scaled otherwise than its totals.
  de: Nur für einen Zähler, dessen Momentanwert anders skaliert ist als seine Zählerstände.
  fr: Seulement pour un compteur dont la valeur instantanée n'a pas la même échelle que ses totaux.
  nl: Alleen voor een meter waarvan de momentane waarde een andere schaal heeft dan de totalen.
- en: In the meter's unit, such as kW or m³/h. A total that rises faster is held back until it is confirmed.
  de: In der Einheit des Zählers, etwa kW oder m³/h. Ein schneller steigender Zählerstand wird zurückgehalten, bis er bestätigt ist.
  fr: Dans l'unité du compteur, par exemple kW ou m³/h. Un total qui monte plus vite est retenu jusqu'à sa confirmation.
  nl: In de eenheid van de meter, zoals kW of m³/h. Een totaal dat sneller stijgt, wordt achtergehouden tot het is bevestigd.
- en: The reading is the meter's count times the multiplier, divided by the divisor.
  de: Der Zählerstand ist der Rohwert mal Multiplikator, geteilt durch den Divisor.
  fr: Le relevé est la valeur brute du compteur multipliée par le multiplicateur et divisée par le diviseur.
  nl: De stand is de ruwe waarde maal de vermenigvuldiger, gedeeld door de deler.
- en: How often to ask for enabled values that the meter has not reported. Daily values are still read daily.
  de: Wie oft aktivierte Werte abgefragt werden, die der Zähler nicht gemeldet hat. Tageswerte werden weiterhin täglich gelesen.
  fr: Fréquence de lecture des valeurs activées que le compteur n'a pas envoyées. Les valeurs journalières restent lues une fois par jour.
  nl: Hoe vaak ingeschakelde waarden worden opgevraagd die de meter niet heeft gemeld. Dagwaarden worden nog steeds dagelijks gelezen.
- en: The number by which the meter knows its supplier. Some meters want it in supply commands.
  de: Die Nummer, unter der der Zähler seinen Versorger kennt. Manche Zähler verlangen sie in Schaltbefehlen.
  fr: Le numéro sous lequel le compteur connaît son fournisseur. Certains compteurs l'exigent dans les commandes d'alimentation.
  nl: Het nummer waaronder de meter zijn leverancier kent. Sommige meters vragen erom bij schakelopdrachten.
- en: The unit on the meter's display.
  de: Die Einheit auf der Anzeige des Zählers.
  fr: L'unité affichée sur le compteur.
  nl: De eenheid op het display van de meter.
- en: A meter that ZHA has and SE Metering does not show, or a new one.
  de: Ein Zähler, den ZHA hat und SE Metering nicht zeigt, oder ein neuer.
  fr: Un compteur que ZHA connaît et que SE Metering n'affiche pas, ou un nouveau.
  nl: Een meter die ZHA heeft en SE Metering niet toont, of een nieuwe.
- en: Add a meter
  de: Einen Zähler hinzufügen
  fr: Ajouter un compteur
  nl: Een meter toevoegen
- en: The certificate was issued for another address than that of your Zigbee stick.
  de: Das Zertifikat wurde für eine andere Adresse als die deines Zigbee-Sticks ausgestellt.
  fr: Le certificat a été émis pour une autre adresse que celle de votre clé Zigbee.
  nl: Het certificaat is uitgegeven voor een ander adres dan dat van je Zigbee-stick.
- en: The certificate, the private key and the authority's key do not belong together.
  de: Zertifikat, privater Schlüssel und Schlüssel der Zertifizierungsstelle gehören nicht zusammen.
  fr: Le certificat, la clé privée et la clé de l'autorité ne vont pas ensemble.
  nl: Het certificaat, de privésleutel en de sleutel van de uitgever horen niet bij elkaar.
- en: The certificate could not be stored. Check that the disk has room.
  de: Das Zertifikat konnte nicht gespeichert werden. Prüfe, ob auf dem Datenträger Platz ist.
  fr: Le certificat n'a pas pu être enregistré. Vérifiez qu'il reste de la place sur le disque.
  nl: Het certificaat kon niet worden opgeslagen. Controleer of er ruimte op de schijf is.
- en: Key establishment needs a certificate. Upload one, or switch it off.
  de: Die Schlüsselvereinbarung braucht ein Zertifikat. Lade eines hoch oder schalte sie aus.
  fr: L'établissement de clé nécessite un certificat. Téléversez-en un ou désactivez-le.
  nl: Sleuteluitwisseling vereist een certificaat. Upload er een of schakel haar uit.
- en: The file needs one line each for CA Public Key, Device Implicit Cert and Device Private Key, with a colon and the value in hexadecimal digits, and may have 8 kB at most.
  de: Die Datei braucht je eine Zeile für CA Public Key, Device Implicit Cert und Device Private Key, mit Doppelpunkt und dem Wert in Hexadezimalziffern, und darf höchstens 8 kB groß sein.
  fr: Le fichier doit contenir une ligne pour CA Public Key, Device Implicit Cert et Device Private Key, avec deux-points et la valeur en hexadécimal, et ne pas dépasser 8 ko.
  nl: Het bestand moet een regel bevatten voor CA Public Key, Device Implicit Cert en Device Private Key, met een dubbele punt en de waarde in hexadecimale tekens, en mag hoogstens 8 kB groot zijn.
- en: The certificate has expired, is not valid yet, or is not meant for key agreement.
  de: Das Zertifikat ist abgelaufen, noch nicht gültig oder nicht für die Schlüsselvereinbarung bestimmt.
  fr: Le certificat a expiré, n'est pas encore valide ou n'est pas destiné à l'accord de clé.
  nl: Het certificaat is verlopen, nog niet geldig of niet bedoeld voor sleuteluitwisseling.
- en: This kind of Zigbee stick cannot be given a link key. Only deCONZ and Ziggurat sticks can.
  de: Dieser Art von Zigbee-Stick kann kein Verbindungsschlüssel übergeben werden. Das geht nur mit deCONZ- und Ziggurat-Sticks.
  fr: Ce type de clé Zigbee ne peut pas recevoir de clé de liaison. Seules les clés deCONZ et Ziggurat le peuvent.
  nl: Dit soort Zigbee-stick kan geen verbindingssleutel krijgen. Dat kan alleen bij deCONZ- en Ziggurat-sticks.
- en: Add new meters by themselves
  de: Neue Zähler automatisch hinzufügen
  fr: Ajouter automatiquement les nouveaux compteurs
  nl: Nieuwe meters automatisch toevoegen
- en: Certificate file
  de: Zertifikatsdatei
  fr: Fichier de certificat
  nl: Certificaatbestand
- en: Delete the stored certificates
  de: Gespeicherte Zertifikate löschen
  fr: Supprimer les certificats enregistrés
  nl: Opgeslagen certificaten verwijderen
- en: Key establishment (experimental)
  de: Schlüsselvereinbarung (experimentell)
  fr: Établissement de clé (expérimental)
  nl: Sleuteluitwisseling (experimenteel)
- en: Mirrors for sleeping meters
  de: Spiegel für schlafende Zähler
  fr: Miroirs pour les compteurs en veille
  nl: Spiegels voor slapende meters
- en: When this is off, a new meter appears only after you choose Add meter.
  de: Ist dies aus, erscheint ein neuer Zähler erst, wenn du „Zähler hinzufügen“ wählst.
  fr: Si cette option est désactivée, un nouveau compteur n'apparaît que si vous choisissez « Ajouter un compteur ».
  nl: Als dit uit staat, verschijnt een nieuwe meter pas als je Meter toevoegen kiest.
- en: One is kept for each of the two suites.
  de: Für jede der beiden Suiten wird ein Zertifikat gespeichert.
  fr: Un certificat est conservé pour chacune des deux suites.
  nl: Voor elk van de twee suites wordt er één bewaard.
- en: Meters keep the link keys that they have.
  de: Die Zähler behalten ihre Verbindungsschlüssel.
  fr: Les compteurs conservent leurs clés de liaison.
  nl: Meters houden de verbindingssleutels die ze hebben.
- en: For a Smart Energy meter that insists on it. It needs a certificate for your Zigbee stick from the meter's own authority, so it cannot open a utility's production meter. Upload it below, as a text file with the lines CA Public Key, Device Implicit Cert and Device Private Key.
  de: Für einen Smart-Energy-Zähler, der darauf besteht. Nötig ist ein Zertifikat für deinen Zigbee-Stick von der Zertifizierungsstelle des Zählers; den regulären Zähler eines Versorgers öffnet das also nicht. Lade es unten als Textdatei mit den Zeilen CA Public Key, Device Implicit Cert und Device Private Key hoch.
  fr: 'Pour un compteur Smart Energy qui l''exige. Il faut un certificat pour votre clé Zigbee émis par l''autorité du compteur : cela n''ouvre donc pas le compteur de production d''un distributeur. Téléversez-le ci-dessous, dans un fichier texte avec les lignes CA Public Key, Device Implicit Cert et Device Private Key.'
  nl: Voor een Smart Energy-meter die dit eist. Er is een certificaat voor je Zigbee-stick nodig van de uitgever van de meter zelf; de gewone meter van een netbeheerder gaat er dus niet mee open. Upload het hieronder, als tekstbestand met de regels CA Public Key, Device Implicit Cert en Device Private Key.
- en: How many battery meters can keep their readings here while they sleep. Lowering it removes no mirror; 0 grants no new one.
  de: Wie viele batteriebetriebene Zähler ihre Werte hier ablegen können, während sie schlafen. Ein kleinerer Wert entfernt keinen Spiegel; 0 vergibt keinen neuen.
  fr: Nombre de compteurs sur pile pouvant déposer ici leurs relevés pendant leur veille. Le réduire ne supprime aucun miroir ; 0 n'en accorde plus.
  nl: Hoeveel meters op batterijen hun standen hier kunnen bewaren terwijl ze slapen. Verlagen verwijdert geen spiegel; 0 kent geen nieuwe toe.
- en: SE Metering options
  de: Optionen von SE Metering
  fr: Options de SE Metering
  nl: Opties van SE Metering
- en: The counter of {meter} has jumped
  de: Der Zählerstand von {meter} ist gesprungen
  fr: L'index de {meter} a fait un saut
  nl: De teller van {meter} is versprongen
- en: SE Metering is not running, or no longer has this meter.
  de: SE Metering läuft nicht oder hat diesen Zähler nicht mehr.
  fr: SE Metering n'est pas en marche ou n'a plus ce compteur.
  nl: SE Metering is niet actief of heeft deze meter niet meer.
- en: Match the sensor to the meter again?
  de: Den Sensor wieder an den Zähler angleichen?
  fr: Aligner de nouveau le capteur sur le compteur ?
  nl: De sensor weer gelijkzetten met de meter?
- en: '{meter} went on counting from another number than before. That happens when a meter is reset or replaced, loses its last readings in a power cut, or runs over its last digit.


    The jump was not booked as use. At that moment the meter said **{reading}** and the sensor **{total}**, and the sensor has kept that distance since. Your statistics are right as they are, so you need not do anything.


    Submit to make the sensor show the meter''s number again. That is not booked as use either.


    If the meter did not jump, its divisor may be wrong, or its highest believable demand too low. Both are in the meter''s settings.'
  de: '{meter} hat von einer anderen Zahl aus weitergezählt als zuvor. Das geschieht, wenn ein Zähler zurückgesetzt oder ersetzt wird, bei einem Stromausfall seine letzten Werte verliert oder überläuft.


    Der Sprung wurde nicht als Verbrauch gebucht. In dem Moment zeigte der Zähler **{reading}** und der Sensor **{total}**, und der Sensor hält seither diesen Abstand. Deine Statistik stimmt, du musst also nichts tun.


    Bestätige, damit der Sensor wieder die Zahl des Zählers zeigt. Auch das wird nicht als Verbrauch gebucht.


    Ist der Zähler nicht gesprungen, ist vielleicht sein Divisor falsch oder sein höchster glaubhafter Momentanwert zu niedrig. Beides steht in den Zählereinstellungen.'
  fr: '{meter} a repris son comptage à partir d''un autre nombre. Cela arrive quand un compteur est réinitialisé ou remplacé, perd ses derniers relevés lors d''une coupure ou dépasse son dernier chiffre.


    Le saut n''a pas été compté comme consommation. À ce moment, le compteur indiquait **{reading}** et le capteur **{total}**, et le capteur garde cet écart depuis. Vos statistiques sont justes : aucune action ne vous est demandée.


    Validez pour que le capteur affiche de nouveau le nombre du compteur. Cela non plus ne compte pas comme consommation.


    Si le compteur n''a pas fait de saut, son diviseur est peut-être faux, ou sa valeur instantanée maximale plausible trop basse. Les deux sont dans ses réglages.'
  nl: '{meter} is verder gaan tellen vanaf een ander getal dan daarvoor. Dat gebeurt als een meter wordt gereset of vervangen, bij een stroomstoring zijn laatste standen verliest of over zijn laatste cijfer heen loopt.


    De sprong is niet als verbruik geboekt. Op dat moment gaf de meter **{reading}** aan en de sensor **{total}**, en de sensor houdt sindsdien dat verschil aan. Je statistieken kloppen, dus je hoeft niets te doen.


    Bevestig om de sensor weer het getal van de meter te laten tonen. Ook dat wordt niet als verbruik geboekt.


    Als de meter niet is versprongen, is de deler misschien fout of de hoogste geloofwaardige momentane waarde te laag. Beide staan in de meterinstellingen.'
- en: The statistics of {meter} have stopped
  de: Die Statistik von {meter} steht still
  fr: Les statistiques de {meter} sont arrêtées
  nl: De statistieken van {meter} zijn gestopt
- en: The total and the demand of {meter} disagree
  de: Zählerstand und Momentanwert von {meter} passen nicht zusammen
  fr: Le total et la valeur instantanée de {meter} ne concordent pas
  nl: Het totaal en de momentane waarde van {meter} kloppen niet met elkaar
- en: Which of the two is wrong?
  de: Welcher der beiden ist falsch?
  fr: Lequel des deux est faux ?
  nl: Welke van de twee is fout?
- en: 'For hours, the growth of the total and the demand of {meter} have been a factor of {factor} apart. Compare them with the meter''s display or your bill.


    A corrected total jumps, and that jump is not booked as use. What was booked before stays as it is.'
  de: 'Seit Stunden liegen der Zuwachs des Zählerstands und der Momentanwert von {meter} um den Faktor {factor} auseinander. Vergleiche sie mit der Anzeige des Zählers oder deiner Rechnung.


    Ein korrigierter Zählerstand springt, und dieser Sprung wird nicht als Verbrauch gebucht. Bereits Gebuchtes bleibt unverändert.'
  fr: 'Depuis des heures, la progression du total et la valeur instantanée de {meter} diffèrent d''un facteur {factor}. Comparez-les à l''affichage du compteur ou à votre facture.


    Un total corrigé fait un saut, qui ne compte pas comme consommation. Ce qui a déjà été compté reste inchangé.'
  nl: 'Al uren verschillen de groei van het totaal en de momentane waarde van {meter} een factor {factor}. Vergelijk ze met het display van de meter of je rekening.


    Een gecorrigeerd totaal verspringt, en die sprong wordt niet als verbruik geboekt. Wat al is geboekt, blijft zoals het is.'
- en: 'The total: {total} should be {corrected_total}'
  de: 'Der Zählerstand: {total} müsste {corrected_total} sein'
  fr: 'Le total : {total} devrait être {corrected_total}'
  nl: 'Het totaal: {total} moet {corrected_total} zijn'
- en: 'The demand: {demand} should be {corrected_demand}'
  de: 'Der Momentanwert: {demand} müsste {corrected_demand} sein'
  fr: 'La valeur instantanée : {demand} devrait être {corrected_demand}'
  nl: 'De momentane waarde: {demand} moet {corrected_demand} zijn'
- en: SE Metering is not running.
  de: SE Metering läuft nicht.
  fr: SE Metering n'est pas en marche.
  nl: SE Metering is niet actief.
- en: Part of the history of {meter} was damaged
  de: Ein Teil des Verlaufs von {meter} war beschädigt
  fr: Une partie de l'historique de {meter} était endommagée
  nl: Een deel van de geschiedenis van {meter} was beschadigd
- en: 'A file with one month of this meter''s history could not be read in full. It was set aside unchanged as `{file}`, in the meter''s folder under `.storage/se_metering_history`.


    What was still readable has been kept, and the rest is fetched again if the meter still has it. The Energy dashboard has lost nothing, but an export may have a gap. Damage like this can be a sign of a failing disk or SD card.


    Submit to dismiss this notice. The file stays until you delete it.'
  de: 'Eine Datei mit einem Monat des Verlaufs dieses Zählers ließ sich nicht vollständig lesen. Sie wurde unverändert als `{file}` beiseitegelegt, im Ordner des Zählers unter `.storage/se_metering_history`.


    Was noch lesbar war, bleibt erhalten, und der Rest wird erneut geholt, sofern der Zähler ihn noch hat. Das Energie-Dashboard hat nichts verloren, aber ein Export kann eine Lücke haben. Solche Schäden können auf einen defekten Datenträger oder eine defekte SD-Karte hindeuten.


    Bestätige, um diesen Hinweis zu schließen. Die Datei bleibt, bis du sie löschst.'
  fr: 'Un fichier contenant un mois de l''historique de ce compteur n''a pas pu être lu en entier. Il a été mis de côté tel quel sous le nom `{file}`, dans le dossier du compteur sous `.storage/se_metering_history`.


    Ce qui restait lisible a été conservé, et le reste sera récupéré si le compteur l''a encore. Le tableau de bord Énergie n''a rien perdu, mais un export peut présenter une lacune. Un tel dommage peut annoncer la panne d''un disque ou d''une carte SD.


    Validez pour fermer cet avis. Le fichier reste jusqu''à ce que vous le supprimiez.'
  nl: 'Een bestand met een maand geschiedenis van deze meter kon niet volledig worden gelezen. Het is ongewijzigd opzijgezet als `{file}`, in de map van de meter onder `.storage/se_metering_history`.


    Wat nog leesbaar was, is bewaard, en de rest wordt opnieuw opgehaald als de meter die nog heeft. Het energiedashboard is niets kwijt, maar een export kan een gat hebben. Zulke schade kan wijzen op een falende schijf of SD-kaart.


    Bevestig om deze melding te sluiten. Het bestand blijft staan tot je het verwijdert.'
- en: "This version of ZHA lacks something that SE Metering needs: {missing}"
  de: "Dieser Version von ZHA fehlt etwas, das SE Metering braucht: {missing}"
  fr: "Il manque à cette version de ZHA un élément dont SE Metering a besoin : {missing}"
  nl: "In deze versie van ZHA ontbreekt iets wat SE Metering nodig heeft: {missing}"
- en: Scale and unit
  de: Skalierung und Einheit
  fr: Échelle et unité
  nl: Schaal en eenheid
- en: Total and history
  de: Zählerstand und Verlauf
  fr: Total et historique
  nl: Totaal en geschiedenis
- en: Demand and alarms
  de: Leistung und Alarme
  fr: Puissance et alarmes
  nl: Vermogen en alarmen
- en: Prices
  de: Preise
  fr: Prix
  nl: Prijzen
- en: Advanced
  de: Erweitert
  fr: Avancé
  nl: Geavanceerd
- en: No, go back to the settings
  de: Nein, zurück zu den Einstellungen
  fr: Non, revenir aux réglages
  nl: Nee, terug naar de instellingen
- en: Nothing is saved, and the form keeps what you entered.
  de: Es wird nichts gespeichert, und das Formular behält deine Eingaben.
  fr: Rien n'est enregistré, et le formulaire garde vos saisies.
  nl: Er wordt niets opgeslagen en het formulier bewaart wat je hebt ingevuld.
- en: '{field}: enter a whole number.'
  de: '{field}: Gib eine ganze Zahl ein.'
  fr: '{field} : saisissez un nombre entier.'
  nl: '{field}: vul een geheel getal in.'
- en: '{field}: enter a number.'
  de: '{field}: Gib eine Zahl ein.'
  fr: '{field} : saisissez un nombre.'
  nl: '{field}: vul een getal in.'
- en: '{field}: enter a number from {least} to {most}, or leave it empty.'
  de: '{field}: Gib eine Zahl von {least} bis {most} ein oder lass das Feld leer.'
  fr: '{field} : saisissez un nombre de {least} à {most}, ou laissez le champ vide.'
  nl: '{field}: vul een getal van {least} tot {most} in, of laat het veld leeg.'
- en: '{field}: shorten it to {most} characters.'
  de: '{field}: Kürze den Text auf {most} Zeichen.'
  fr: '{field} : raccourcissez le texte à {most} caractères.'
  nl: '{field}: kort de tekst in tot {most} tekens.'
- en: '{field}: choose one of the values that the form offers.'
  de: '{field}: Wähle einen der Werte, die das Formular anbietet.'
  fr: '{field} : choisissez l''une des valeurs proposées par le formulaire.'
  nl: '{field}: kies een van de waarden die het formulier aanbiedt.'
- en: Offer every entity
  de: Alle Entitäten anbieten
  fr: Proposer toutes les entités
  nl: Alle entiteiten aanbieden
- en: A plug gets only the few that matter. This adds all the others, disabled, and the settings of a full meter.
  de: Eine Steckdose erhält nur die wenigen wichtigen. Dies fügt alle anderen deaktiviert hinzu, dazu die Einstellungen eines vollwertigen Zählers.
  fr: Une prise ne reçoit que les entités essentielles. Ceci ajoute toutes les autres, désactivées, ainsi que les réglages d'un compteur complet.
  nl: Een stekker krijgt alleen de paar die ertoe doen. Dit voegt alle andere toe, uitgeschakeld, en de instellingen van een volledige meter.
- en: An install code has 16, 20, 28 or 36 digits, counting the four of its checksum. Compare the code with the label.
  de: Ein Installationscode hat 16, 20, 28 oder 36 Stellen, die vier der Prüfsumme mitgezählt. Vergleiche den Code mit dem Etikett.
  fr: Un code d'installation comporte 16, 20, 28 ou 36 caractères, dont les quatre de sa somme de contrôle. Comparez le code à l'étiquette.
  nl: Een installatiecode heeft 16, 20, 28 of 36 tekens, inclusief de vier van de controlesom. Vergelijk de code met het etiket.
- en: A Zigbee address has 16 digits, from 0 to 9 and A to F. Look for IEEE, EUI or MAC on the label.
  de: Eine Zigbee-Adresse hat 16 Stellen, aus 0 bis 9 und A bis F. Suche auf dem Etikett nach IEEE, EUI oder MAC.
  fr: Une adresse Zigbee comporte 16 caractères, de 0 à 9 et de A à F. Cherchez IEEE, EUI ou MAC sur l'étiquette.
  nl: Een Zigbee-adres heeft 16 tekens, van 0 tot 9 en A tot F. Zoek op het etiket naar IEEE, EUI of MAC.
- en: '{meter}


    Before: **{before}** ({scale_before})


    After: **{after}** ({scale_after})


    Submit to save. If the total jumps, that is not booked as use.'
  de: '{meter}


    Vorher: **{before}** ({scale_before})


    Nachher: **{after}** ({scale_after})


    Bestätige, um zu speichern. Springt der Zählerstand, wird das nicht als Verbrauch gebucht.'
  fr: '{meter}


    Avant : **{before}** ({scale_before})


    Après : **{after}** ({scale_after})


    Validez pour enregistrer. Si le total fait un saut, il n''est pas compté comme consommation.'
  nl: '{meter}


    Eerst: **{before}** ({scale_before})


    Daarna: **{after}** ({scale_after})


    Bevestig om op te slaan. Als het totaal verspringt, wordt dat niet als verbruik geboekt.'
- en: A device joined and is now in ZHA, but it does not count energy, gas or water. If it was another device, put the meter into pairing mode and try again.
  de: Ein Gerät ist beigetreten und nun in ZHA, zählt aber weder Energie noch Gas oder Wasser. War es ein anderes Gerät, versetze den Zähler in den Kopplungsmodus und versuche es erneut.
  fr: Un appareil a rejoint ZHA, mais il ne compte ni énergie, ni gaz, ni eau. S'il s'agit d'un autre appareil, mettez le compteur en mode appairage et réessayez.
  nl: Een apparaat heeft zich aangemeld en staat nu in ZHA, maar het telt geen energie, gas of water. Was het een ander apparaat, zet de meter dan in de koppelmodus en probeer het opnieuw.
- en: No device joined. If the meter's label has an install code or a QR code, it may need that, so enter it here. Otherwise reset the meter, bring it nearer to the stick or a router, and try again.
  de: 'Kein Gerät ist beigetreten. Steht auf dem Etikett des Zählers ein Installationscode oder QR-Code, braucht er ihn vielleicht: Gib ihn hier ein. Setze sonst den Zähler zurück, bringe ihn näher an den Stick oder einen Router und versuche es erneut.'
  fr: 'Aucun appareil n''a rejoint le réseau. Si l''étiquette du compteur porte un code d''installation ou un code QR, il en a peut-être besoin : saisissez-le ici. Sinon, réinitialisez le compteur, rapprochez-le de la clé ou d''un routeur, puis réessayez.'
  nl: 'Er heeft zich geen apparaat aangemeld. Staat er een installatiecode of QR-code op het etiket van de meter, dan is die misschien nodig: vul hem hier in. Reset anders de meter, breng hem dichter bij de stick of een router en probeer het opnieuw.'
- en: A device joined but did not answer ZHA's questions. Keep it awake and try again, with its install code if its label has one.
  de: Ein Gerät ist beigetreten, hat aber die Fragen von ZHA nicht beantwortet. Halte es wach und versuche es erneut, mit dem Installationscode, falls einer auf dem Etikett steht.
  fr: Un appareil a rejoint le réseau mais n'a pas répondu à ZHA. Gardez-le éveillé et réessayez, avec son code d'installation si son étiquette en porte un.
  nl: Een apparaat heeft zich aangemeld, maar de vragen van ZHA niet beantwoord. Houd het wakker en probeer het opnieuw, met de installatiecode als die op het etiket staat.
- en: The Zigbee stick could not open the network. Try again in a minute. Not every stick supports install codes, so try without one too.
  de: Der Zigbee-Stick konnte das Netzwerk nicht öffnen. Versuche es in einer Minute erneut. Nicht jeder Stick unterstützt Installationscodes, versuche es also auch ohne.
  fr: 'La clé Zigbee n''a pas pu ouvrir le réseau. Réessayez dans une minute. Toutes les clés ne prennent pas en charge les codes d''installation : essayez aussi sans code.'
  nl: De Zigbee-stick kon het netwerk niet openen. Probeer het over een minuut opnieuw. Niet elke stick ondersteunt installatiecodes, dus probeer het ook zonder.
- en: The unit does not fit what the meter measures. Choose both, such as Gas and m³.
  de: Die Einheit passt nicht zu dem, was der Zähler misst. Wähle beides, etwa Gas und m³.
  fr: L'unité ne correspond pas à ce que mesure le compteur. Choisissez les deux, par exemple Gaz et m³.
  nl: De eenheid past niet bij wat de meter meet. Kies beide, bijvoorbeeld Gas en m³.
- en: For the number of mirrors, enter a whole number from 0 to 32.
  de: Gib als Anzahl der Spiegel eine ganze Zahl von 0 bis 32 ein.
  fr: Pour le nombre de miroirs, saisissez un nombre entier de 0 à 32.
  nl: Vul voor het aantal spiegels een geheel getal van 0 tot 32 in.
- en: '**{meter}** reads **{reading}**.


    It sends a count of {count}, which is scaled by {scale}.'
  de: '**{meter}** zeigt **{reading}**.


    Der Zähler sendet den Rohwert {count}, der mit {scale} skaliert wird.'
  fr: '**{meter}** indique **{reading}**.


    Il envoie la valeur brute {count}, mise à l''échelle par {scale}.'
  nl: '**{meter}** geeft **{reading}** aan.


    De meter stuurt de ruwe waarde {count}, die wordt geschaald met {scale}.'
- en: '**{meter}** has not sent a reading yet.'
  de: '**{meter}** hat noch keinen Stand gesendet.'
  fr: '**{meter}** n''a pas encore envoyé de relevé.'
  nl: '**{meter}** heeft nog geen stand gestuurd.'
- en: '**{meter}** shows no number, because it does not say what its count of {count} stands for. Choose **What it measures** and its **Unit**. If there is still no number, enter a **Divisor** and a **Multiplier** too.'
  de: '**{meter}** zeigt keine Zahl, weil der Zähler nicht sagt, wofür sein Rohwert {count} steht. Wähle **Was er misst** und seine **Einheit**. Erscheint dann noch keine Zahl, gib auch **Divisor** und **Multiplikator** ein.'
  fr: '**{meter}** n''affiche aucun nombre, car il ne dit pas ce que représente sa valeur brute {count}. Choisissez **Ce qu''il mesure** et son **Unité**. S''il n''y a toujours pas de nombre, saisissez aussi un **Diviseur** et un **Multiplicateur**.'
  nl: '**{meter}** toont geen getal, omdat de meter niet zegt waar zijn ruwe waarde {count} voor staat. Kies **Wat hij meet** en de **Eenheid**. Is er dan nog geen getal, vul dan ook een **Deler** en een **Vermenigvuldiger** in.'
- en: Set your meter's pulses per unit in ZHA's `{entity}` on the device's page, and leave **Divisor** empty. Otherwise the reading is corrected twice.
  de: Stelle die Impulse pro Einheit deines Zählers in `{entity}` von ZHA auf der Geräteseite ein, und lass **Divisor** leer. Sonst wird der Stand doppelt korrigiert.
  fr: Réglez les impulsions par unité de votre compteur dans `{entity}` de ZHA, sur la page de l'appareil, et laissez **Diviseur** vide. Sinon le relevé est corrigé deux fois.
  nl: Stel de pulsen per eenheid van je meter in bij `{entity}` van ZHA op de apparaatpagina, en laat **Deler** leeg. Anders wordt de stand twee keer gecorrigeerd.
- en: Enter your meter's pulses under **Pulses per unit**, and leave **Divisor** empty. Otherwise the reading is corrected twice.
  de: Gib die Impulse deines Zählers unter **Impulse pro Einheit** ein, und lass **Divisor** leer. Sonst wird der Stand doppelt korrigiert.
  fr: Saisissez les impulsions de votre compteur sous **Impulsions par unité**, et laissez **Diviseur** vide. Sinon le relevé est corrigé deux fois.
  nl: Vul de pulsen van je meter in bij **Pulsen per eenheid**, en laat **Deler** leeg. Anders wordt de stand twee keer gecorrigeerd.
- en: '{summary}


    Fill in only what you want to change. If the reading would change, you see it before anything is saved.'
  de: '{summary}


    Fülle nur aus, was du ändern möchtest. Würde sich der Stand ändern, siehst du das vor dem Speichern.'
  fr: '{summary}


    Ne remplissez que ce que vous voulez changer. Si le relevé doit changer, vous le voyez avant tout enregistrement.'
  nl: '{summary}


    Vul alleen in wat je wilt wijzigen. Als de stand zou veranderen, zie je dat voordat er iets wordt opgeslagen.'
- en: Replaces the present {divisor}. If the reading is ten times too high, enter {tenfold_divisor}. For a pulse counter without a pulse setting of its own, enter the pulses per kWh or per m³.
  de: Ersetzt den jetzigen Wert {divisor}. Ist der Stand zehnmal zu hoch, gib {tenfold_divisor} ein. Bei einem Impulszähler ohne eigene Impulseinstellung gib die Impulse pro kWh oder pro m³ ein.
  fr: Remplace la valeur actuelle, {divisor}. Si le relevé est dix fois trop élevé, saisissez {tenfold_divisor}. Pour un compteur d'impulsions sans réglage d'impulsions propre, saisissez les impulsions par kWh ou par m³.
  nl: Vervangt de huidige {divisor}. Is de stand tien keer te hoog, vul dan {tenfold_divisor} in. Vul voor een pulsteller zonder eigen pulsinstelling de pulsen per kWh of per m³ in.
- en: '{field}: this entity does not exist. Choose another, or empty the field.'
  de: '{field}: Diese Entität gibt es nicht. Wähle eine andere, oder leere das Feld.'
  fr: '{field} : cette entité n''existe pas. Choisissez-en une autre, ou videz le champ.'
  nl: '{field}: deze entiteit bestaat niet. Kies een andere, of maak het veld leeg.'
