# Model-translated.
- en: Host
  de: Host
  fr: Hôte
  nl: Host
- en: Install code
  de: Installationscode
  fr: Code d'installation
  nl: Installatiecode
- en: Its IP address, or its name, such as eagle-00abcd.local.
  de: Seine IP-Adresse oder sein Name, etwa eagle-00abcd.local.
  fr: Son adresse IP ou son nom, par exemple eagle-00abcd.local.
  nl: Het IP-adres of de naam, zoals eagle-00abcd.local.
- en: Rainforest Eagle-200 or Eagle 3
  de: Rainforest Eagle-200 oder Eagle 3
  fr: Rainforest Eagle-200 ou Eagle 3
  nl: Rainforest Eagle-200 of Eagle 3
- en: Rainforest EMU-2 or RAVEn
  de: Rainforest EMU-2 oder RAVEn
  fr: Rainforest EMU-2 ou RAVEn
  nl: Rainforest EMU-2 of RAVEn
- en: Hildebrand Glow
  de: Hildebrand Glow
  fr: Hildebrand Glow
  nl: Hildebrand Glow
- en: '{name}'
  de: '{name}'
  fr: '{name}'
  nl: '{name}'
- en: How is your meter connected?
  de: Wie ist dein Zähler verbunden?
  fr: Comment votre compteur est-il relié ?
  nl: Hoe is je meter verbonden?
- en: Your utility's own smart meter talks only to a gateway that the utility has paired with it.
  de: Der Smart Meter deines Versorgers spricht nur mit einem Gateway, das der Versorger mit ihm gekoppelt hat.
  fr: Le compteur communicant de votre fournisseur ne parle qu'à une passerelle que celui-ci lui a associée.
  nl: De slimme meter van je leverancier praat alleen met een gateway die de leverancier eraan heeft gekoppeld.
- en: Zigbee stick (ZHA)
  de: Zigbee-Stick (ZHA)
  fr: Clé Zigbee (ZHA)
  nl: Zigbee-stick (ZHA)
- en: In the Glow's own MQTT settings, enter the broker that Home Assistant's MQTT integration uses. Then submit.
  de: Trage in den MQTT-Einstellungen des Glow den Broker ein, den die MQTT-Integration von Home Assistant nutzt. Sende dann ab.
  fr: Dans les réglages MQTT du Glow, saisissez le courtier qu'utilise l'intégration MQTT de Home Assistant, puis validez.
  nl: Vul in de MQTT-instellingen van de Glow de broker in die de MQTT-integratie van Home Assistant gebruikt. Verzend daarna.
- en: Topic prefix
  de: Topic-Präfix
  fr: Préfixe du sujet
  nl: Topic-voorvoegsel
- en: Leave it as it is, unless you have changed the topic on the Glow.
  de: Lass es so, außer du hast das Topic am Glow geändert.
  fr: Laissez-le tel quel, sauf si vous avez modifié le sujet sur le Glow.
  nl: Laat dit zo, tenzij je het topic op de Glow hebt gewijzigd.
- en: Plug it into the computer that runs Home Assistant. Only one program can use its port at a time.
  de: Stecke es in den Rechner, auf dem Home Assistant läuft. Nur ein Programm kann seinen Anschluss zugleich nutzen.
  fr: Branchez-le sur l'ordinateur qui exécute Home Assistant. Un seul programme à la fois peut utiliser son port.
  nl: Sluit hem aan op de computer waarop Home Assistant draait. Maar één programma tegelijk kan de poort gebruiken.
- en: Serial port
  de: Serieller Anschluss
  fr: Port série
  nl: Seriële poort
- en: The USB port that it is plugged into.
  de: Der USB-Anschluss, in dem es steckt.
  fr: Le port USB sur lequel il est branché.
  nl: De USB-poort waarop hij is aangesloten.
- en: It is read over your own network, and not through Rainforest's cloud. If it offers no HTTPS, its login is sent unencrypted.
  de: Es wird über dein eigenes Netzwerk ausgelesen, nicht über die Cloud von Rainforest. Bietet es kein HTTPS an, werden die Zugangsdaten unverschlüsselt gesendet.
  fr: Il est lu sur votre propre réseau, et non via le cloud de Rainforest. S'il ne propose pas HTTPS, ses identifiants sont envoyés en clair.
  nl: Hij wordt via je eigen netwerk uitgelezen, niet via de cloud van Rainforest. Biedt hij geen HTTPS aan, dan worden de inloggegevens onversleuteld verstuurd.
- en: Cloud ID
  de: Cloud-ID
  fr: Identifiant cloud
  nl: Cloud-ID
- en: The six characters on the Eagle's label.
  de: Die sechs Zeichen auf dem Etikett des Eagle.
  fr: Les six caractères sur l'étiquette de l'Eagle.
  nl: De zes tekens op het etiket van de Eagle.
- en: The 16 characters on the Eagle's label.
  de: Die 16 Zeichen auf dem Etikett des Eagle.
  fr: Les 16 caractères sur l'étiquette de l'Eagle.
  nl: De 16 tekens op het etiket van de Eagle.
- en: Connect to the Eagle again
  de: Erneut mit dem Eagle verbinden
  fr: Se reconnecter à l'Eagle
  nl: Opnieuw met de Eagle verbinden
- en: Use this if its address, install code or certificate has changed. Submitting sends the install code to this host and trusts the certificate that it shows now, so check that the host is your Eagle. The meter keeps its history.
  de: Nutze dies, wenn sich Adresse, Installationscode oder Zertifikat geändert haben. Beim Absenden geht der Installationscode an diesen Host, und seinem jetzigen Zertifikat wird vertraut. Prüfe also, ob der Host dein Eagle ist. Der Zähler behält seinen Verlauf.
  fr: 'À utiliser si son adresse, son code d''installation ou son certificat a changé. Valider envoie le code à cet hôte et fait confiance à son certificat actuel : vérifiez que cet hôte est bien votre Eagle. Le compteur garde son historique.'
  nl: Gebruik dit als het adres, de installatiecode of het certificaat is gewijzigd. Bij verzenden gaat de installatiecode naar deze host en wordt zijn huidige certificaat vertrouwd. Controleer dus of de host je Eagle is. De meter behoudt zijn geschiedenis.
- en: Leave it empty to keep the one that you entered before. A new address may need it again.
  de: Leer lassen, um den bisherigen zu behalten. Bei einer neuen Adresse kann er wieder nötig sein.
  fr: Laissez vide pour garder le précédent. Une nouvelle adresse peut l'exiger à nouveau.
  nl: Laat leeg om de vorige te houden. Bij een nieuw adres kan hij opnieuw nodig zijn.
- en: Is this your meter?
  de: Ist das dein Zähler?
  fr: Est-ce votre compteur ?
  nl: Is dit je meter?
- en: '{gateway} reads:


    {readings}{notice}'
  de: '{gateway} liest:


    {readings}{notice}'
  fr: '{gateway} indique :


    {readings}{notice}'
  nl: '{gateway} leest:


    {readings}{notice}'
- en: No reading yet
  de: Noch kein Zählerstand
  fr: Pas encore de relevé
  nl: Nog geen meterstand
- en: '{gateway} answers, but has no reading. Your utility may still have to pair it, or it may be too far from the meter. If you finish now, the sensors appear with the first reading.{notice}'
  de: '{gateway} antwortet, hat aber keinen Zählerstand. Vielleicht muss dein Versorger es noch koppeln, oder es ist zu weit vom Zähler entfernt. Wenn du jetzt abschließt, erscheinen die Sensoren mit dem ersten Zählerstand.{notice}'
  fr: '{gateway} répond, mais n''a aucun relevé. Votre fournisseur doit peut-être encore l''associer, ou il est trop loin du compteur. Si vous terminez maintenant, les capteurs apparaîtront au premier relevé.{notice}'
  nl: '{gateway} antwoordt, maar heeft geen meterstand. Misschien moet je leverancier hem nog koppelen, of staat hij te ver van de meter. Als je nu afrondt, verschijnen de sensoren bij de eerste meterstand.{notice}'
- en: Listen again
  de: Erneut lauschen
  fr: Écouter à nouveau
  nl: Opnieuw luisteren
- en: Finish without a reading
  de: Ohne Zählerstand abschließen
  fr: Terminer sans relevé
  nl: Afronden zonder meterstand
- en: Waiting for a reading from the {gateway}. This can take {seconds} seconds.
  de: Warte auf einen Zählerstand vom {gateway}. Das kann {seconds} Sekunden dauern.
  fr: En attente d'un relevé de la passerelle {gateway}. Cela peut prendre {seconds} secondes.
  nl: Wachten op een meterstand van de {gateway}. Dit kan {seconds} seconden duren.
- en: The gateway cannot be reached. Check its power, its cable and what you entered.
  de: Das Gateway ist nicht erreichbar. Prüfe Strom, Kabel und deine Eingabe.
  fr: La passerelle est injoignable. Vérifiez son alimentation, son câble et votre saisie.
  nl: De gateway is niet bereikbaar. Controleer de stroom, de kabel en je invoer.
- en: Something answers there, but not as this gateway would. Check the address, or try again in a minute.
  de: Dort antwortet etwas, aber nicht wie dieses Gateway. Prüfe die Adresse oder versuche es in einer Minute erneut.
  fr: Quelque chose répond, mais pas comme cette passerelle. Vérifiez l'adresse ou réessayez dans une minute.
  nl: Daar antwoordt iets, maar niet zoals deze gateway. Controleer het adres of probeer het over een minuut opnieuw.
- en: Set up Home Assistant's MQTT integration first.
  de: Richte zuerst die MQTT-Integration von Home Assistant ein.
  fr: Configurez d'abord l'intégration MQTT de Home Assistant.
  nl: Stel eerst de MQTT-integratie van Home Assistant in.
- en: No new Glow was heard. Check the broker, login and topic that are entered on the Glow.
  de: Kein neues Glow war zu hören. Prüfe Broker, Anmeldung und Topic am Glow.
  fr: Aucun nouveau Glow n'a été entendu. Vérifiez le courtier, l'identifiant et le sujet saisis sur le Glow.
  nl: Er is geen nieuwe Glow gehoord. Controleer de broker, de aanmelding en het topic op de Glow.
- en: Enter the start of the topic, with no wildcard.
  de: Gib den Anfang des Topics ohne Platzhalter ein.
  fr: Saisissez le début du sujet, sans joker.
  nl: Vul het begin van het topic in, zonder jokerteken.
- en: No EMU-2 or RAVEn answers on this port. Take the batteries out of an EMU-2, since they can disturb USB.
  de: An diesem Anschluss antwortet kein EMU-2 oder RAVEn. Nimm die Batterien aus dem EMU-2, da sie USB stören können.
  fr: Aucun EMU-2 ni RAVEn ne répond sur ce port. Retirez les piles de l'EMU-2, car elles peuvent perturber l'USB.
  nl: Op deze poort antwoordt geen EMU-2 of RAVEn. Haal de batterijen uit de EMU-2, want die kunnen USB storen.
- en: ZHA, Rainforest RAVEn or SE Metering uses this port already. If it is Rainforest RAVEn, disable that first.
  de: ZHA, Rainforest RAVEn oder SE Metering nutzt diesen Anschluss bereits. Ist es Rainforest RAVEn, deaktiviere es zuerst.
  fr: ZHA, Rainforest RAVEn ou SE Metering utilise déjà ce port. S'il s'agit de Rainforest RAVEn, désactivez-le d'abord.
  nl: ZHA, Rainforest RAVEn of SE Metering gebruikt deze poort al. Is het Rainforest RAVEn, schakel dat dan eerst uit.
- en: This is another gateway than the one that was set up. Add it as a new one.
  de: Das ist ein anderes Gateway als das eingerichtete. Füge es als neues hinzu.
  fr: Ce n'est pas la passerelle qui a été configurée. Ajoutez-la comme nouvelle passerelle.
  nl: Dit is een andere gateway dan de ingestelde. Voeg hem toe als nieuwe.
- en: Enter an IP address or a host name, with no path.
  de: Gib eine IP-Adresse oder einen Hostnamen ohne Pfad ein.
  fr: Saisissez une adresse IP ou un nom d'hôte, sans chemin.
  nl: Vul een IP-adres of hostnaam in, zonder pad.
- en: This has only letters and digits. Compare it with the label.
  de: Dies enthält nur Buchstaben und Ziffern. Vergleiche es mit dem Etikett.
  fr: Il ne contient que des lettres et des chiffres. Comparez-le à l'étiquette.
  nl: Dit bevat alleen letters en cijfers. Vergelijk het met het etiket.
- en: The Eagle refuses this Cloud ID and install code.
  de: Das Eagle lehnt diese Cloud-ID und diesen Installationscode ab.
  fr: L'Eagle refuse cet identifiant cloud et ce code d'installation.
  nl: De Eagle weigert deze Cloud-ID en installatiecode.
- en: The Eagle points to another address, which is not followed. Enter its host with nothing before it, so that HTTPS is tried.
  de: Das Eagle verweist auf eine andere Adresse, der nicht gefolgt wird. Gib nur seinen Host ein, damit HTTPS versucht wird.
  fr: L'Eagle renvoie vers une autre adresse, qui n'est pas suivie. Saisissez son hôte seul, afin que HTTPS soit essayé.
  nl: De Eagle verwijst naar een ander adres, dat niet wordt gevolgd. Vul alleen de host in, zodat HTTPS wordt geprobeerd.
- en: This is the legacy Eagle (Z109), which is not supported. Home Assistant's Rainforest Eagle integration reads it.
  de: Das ist das alte Eagle (Z109), das nicht unterstützt wird. Die Integration Rainforest Eagle von Home Assistant liest es aus.
  fr: C'est l'ancien Eagle (Z109), qui n'est pas pris en charge. L'intégration Rainforest Eagle de Home Assistant sait le lire.
  nl: Dit is de oude Eagle (Z109), die niet wordt ondersteund. De integratie Rainforest Eagle van Home Assistant leest hem uit.
- en: This gateway is set up already.
  de: Dieses Gateway ist bereits eingerichtet.
  fr: Cette passerelle est déjà configurée.
  nl: Deze gateway is al ingesteld.
- en: This gateway is being set up in another dialog.
  de: Dieses Gateway wird in einem anderen Dialog eingerichtet.
  fr: Cette passerelle est en cours de configuration dans une autre fenêtre.
  nl: Deze gateway wordt in een ander venster ingesteld.
- en: This is not a gateway that SE Metering reads.
  de: Das ist kein Gateway, das SE Metering ausliest.
  fr: Ce n'est pas une passerelle que SE Metering sait lire.
  nl: Dit is geen gateway die SE Metering uitleest.
- en: The connection is saved. The gateway's meters keep their history.{notice}
  de: Die Verbindung ist gespeichert. Die Zähler des Gateways behalten ihren Verlauf.{notice}
  fr: La connexion est enregistrée. Les compteurs de la passerelle gardent leur historique.{notice}
  nl: De verbinding is opgeslagen. De meters van de gateway behouden hun geschiedenis.{notice}
- en: The Zigbee stick is set in ZHA. Each meter has its own settings on this page.
  de: Der Zigbee-Stick wird in ZHA eingestellt. Jeder Zähler hat auf dieser Seite eigene Einstellungen.
  fr: La clé Zigbee se règle dans ZHA. Chaque compteur a ses propres réglages sur cette page.
  nl: De Zigbee-stick stel je in ZHA in. Elke meter heeft op deze pagina eigen instellingen.
- en: Submit to add the {meter}.
  de: Sende ab, um {meter} hinzuzufügen.
  fr: Validez pour ajouter {meter}.
  nl: Verzend om {meter} toe te voegen.
- en: This gateway has reported no other meter.
  de: Dieses Gateway hat keinen weiteren Zähler gemeldet.
  fr: Cette passerelle n'a signalé aucun autre compteur.
  nl: Deze gateway heeft geen andere meter gemeld.
- en: Standing charge
  de: Grundpreis
  fr: Abonnement
  nl: Vastrecht
- en: Nothing shows that this is the same Eagle, so the stored install code was not sent. If you are sure of the address, enter the install code.
  de: Nichts zeigt, dass dies dasselbe Eagle ist, daher wurde der gespeicherte Installationscode nicht gesendet. Wenn du dir bei der Adresse sicher bist, gib den Installationscode ein.
  fr: Rien ne montre qu'il s'agit du même Eagle, donc le code d'installation enregistré n'a pas été envoyé. Si vous êtes sûr de l'adresse, saisissez le code.
  nl: Niets toont aan dat dit dezelfde Eagle is, dus de opgeslagen installatiecode is niet verstuurd. Weet je het adres zeker, voer dan de installatiecode in.
- en: This Eagle does not answer over HTTPS, so it is read over plain HTTP, and others on your network can see its login. HTTPS is used as soon as it answers.
  de: Dieses Eagle antwortet nicht über HTTPS und wird daher über einfaches HTTP ausgelesen. Andere in deinem Netzwerk können seine Zugangsdaten sehen. Sobald es über HTTPS antwortet, wird dieses verwendet.
  fr: Cet Eagle ne répond pas en HTTPS. Il est donc lu en HTTP simple, et d'autres sur votre réseau peuvent voir ses identifiants. HTTPS sera utilisé dès qu'il y répondra.
  nl: Deze Eagle antwoordt niet via HTTPS en wordt dus via gewoon HTTP uitgelezen. Anderen op je netwerk kunnen de inloggegevens zien. HTTPS wordt gebruikt zodra hij daarop antwoordt.
