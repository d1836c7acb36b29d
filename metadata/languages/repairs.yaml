# Model-translated.
- en: An automation asks {name} for a fast poll, which it cannot do
  de: Eine Automation verlangt von {name} eine Schnellabfrage, die der Zähler nicht kann
  fr: Une automatisation demande à {name} une lecture rapide, ce qu'il ne sait pas faire
  nl: Een automatisering vraagt {name} om snel uitlezen, en dat kan de meter niet
- en: '**{name}** sends its readings when it chooses and cannot be asked for them, so the blueprint **Fast poll while an appliance runs** does nothing. Choose another meter in that automation, or delete it.'
  de: '**{name}** sendet seine Werte, wann er will, und lässt sich nicht abfragen. Der Blueprint **Fast poll while an appliance runs** bewirkt deshalb nichts. Wähle in der Automation einen anderen Zähler, oder lösche sie.'
  fr: '**{name}** envoie ses relevés quand il le décide et ne peut pas être interrogé. Le blueprint **Fast poll while an appliance runs** ne fait donc rien. Choisissez un autre compteur dans cette automatisation, ou supprimez-la.'
  nl: '**{name}** stuurt zijn standen wanneer hij wil en kan er niet om worden gevraagd. De blueprint **Fast poll while an appliance runs** doet dus niets. Kies in die automatisering een andere meter, of verwijder haar.'
- en: An automation needs the events of {name}
  de: Eine Automation braucht die Ereignisse von {name}
  fr: Une automatisation a besoin des événements de {name}
  nl: Een automatisering heeft de gebeurtenissen van {name} nodig
- en: A trigger waits for an event of **{name}**, but its event entity is disabled, so it will never run. Enable **Meter events** on the device's page.
  de: Ein Auslöser wartet auf ein Ereignis von **{name}**, doch die Ereignis-Entität ist deaktiviert. Er löst deshalb nie aus. Aktiviere **Zählerereignisse** auf der Geräteseite.
  fr: 'Un déclencheur attend un événement de **{name}**, mais son entité d''événements est désactivée : il ne se déclenchera jamais. Activez **Événements du compteur** sur la page de l''appareil.'
  nl: Een trigger wacht op een gebeurtenis van **{name}**, maar de gebeurtenisentiteit is uitgeschakeld. Hij gaat dus nooit af. Schakel **Metergebeurtenissen** in op de apparaatpagina.
- en: The gas of {meter} has no cost
  de: Das Gas von {meter} hat keine Kosten
  fr: Le gaz de {meter} n'a pas de coût
  nl: Het gas van {meter} heeft geen kosten
- en: Its price is in another currency than your home's, so the Energy dashboard cannot use it, and it was taken out there. Set your currency under Settings, System, General. Then choose the meter's Cost in the dashboard's gas source.
  de: Sein Preis ist in einer anderen Währung als der deines Zuhauses. Das Energie-Dashboard kann ihn nicht verwenden, und er wurde dort entfernt. Stelle deine Währung unter Einstellungen, System, Allgemein ein. Wähle dann in der Gasquelle des Dashboards die Kosten des Zählers.
  fr: Son prix est dans une autre devise que celle de votre domicile. Le tableau de bord Énergie ne peut pas l'utiliser, et il en a été retiré. Réglez votre devise sous Paramètres, Système, Général. Choisissez ensuite le coût du compteur dans la source de gaz du tableau de bord.
  nl: De prijs is in een andere valuta dan die van je huis. Het energiedashboard kan hem niet gebruiken, en hij is daar verwijderd. Stel je valuta in onder Instellingen, Systeem, Algemeen. Kies daarna de kosten van de meter in de gasbron van het dashboard.
- en: The history of {meter} cannot be stored
  de: Der Verlauf von {meter} lässt sich nicht speichern
  fr: L'historique de {meter} ne peut pas être enregistré
  nl: De geschiedenis van {meter} kan niet worden opgeslagen
- en: 'Importing has stopped, and is tried again from time to time. Live readings are not affected. If the disk is full, make room. If a newer release wrote the files, update SE Metering. The cause: {error}'
  de: 'Der Import ruht und wird ab und zu neu versucht. Laufende Werte sind nicht betroffen. Ist der Datenträger voll, schaffe Platz. Hat eine neuere Version die Dateien geschrieben, aktualisiere SE Metering. Die Ursache: {error}'
  fr: 'L''import est arrêté, et il est retenté de temps en temps. Les relevés en direct ne sont pas touchés. Si le disque est plein, faites de la place. Si une version plus récente a écrit les fichiers, mettez SE Metering à jour. La cause : {error}'
  nl: 'Het importeren is gestopt en wordt af en toe opnieuw geprobeerd. Actuele standen hebben er geen last van. Is de schijf vol, maak dan ruimte. Heeft een nieuwere versie de bestanden geschreven, werk SE Metering dan bij. De oorzaak: {error}'
- en: SE Metering does not fit this version of the recorder
  de: SE Metering passt nicht zu dieser Version des Recorders
  fr: SE Metering ne convient pas à cette version de l'enregistreur
  nl: SE Metering past niet bij deze versie van de recorder
- en: 'Your meters run and are recorded as before, but SE Metering now neither corrects, checks nor imports statistics. A takeover or a giving back waits. Until you have updated it, leave each meter''s scale as it is. What is missing: {missing}'
  de: 'Deine Zähler laufen und werden aufgezeichnet wie bisher, doch SE Metering korrigiert, prüft und importiert jetzt keine Statistiken. Eine Übernahme oder Rückgabe wartet. Lass die Skalierung jedes Zählers unverändert, bis du es aktualisiert hast. Es fehlt: {missing}'
  fr: 'Vos compteurs fonctionnent et sont enregistrés comme avant, mais SE Metering ne corrige, ne vérifie et n''importe plus de statistiques. Une reprise ou une restitution attend. Tant que vous ne l''avez pas mis à jour, ne changez l''échelle d''aucun compteur. Ce qui manque : {missing}'
  nl: 'Je meters werken en worden vastgelegd zoals voorheen, maar SE Metering corrigeert, controleert en importeert nu geen statistieken. Een overname of teruggave wacht. Laat de schaal van elke meter zoals die is, tot je het hebt bijgewerkt. Wat ontbreekt: {missing}'
- en: SE Metering does not fit this version of ZHA
  de: SE Metering passt nicht zu dieser Version von ZHA
  fr: SE Metering ne convient pas à cette version de ZHA
  nl: SE Metering past niet bij deze versie van ZHA
- en: 'SE Metering has not started, so that it cannot disturb your Zigbee network. ZHA itself is not affected. Update SE Metering. What is missing: {missing}'
  de: 'SE Metering ist nicht gestartet, damit es dein Zigbee-Netz nicht stören kann. ZHA selbst ist nicht betroffen. Aktualisiere SE Metering. Es fehlt: {missing}'
  fr: 'SE Metering n''a pas démarré, afin de ne pas perturber votre réseau Zigbee. ZHA lui-même n''est pas touché. Mettez SE Metering à jour. Ce qui manque : {missing}'
  nl: 'SE Metering is niet gestart, zodat het je Zigbee-netwerk niet kan verstoren. ZHA zelf heeft er geen last van. Werk SE Metering bij. Wat ontbreekt: {missing}'
- en: Loads are waiting for {meter}
  de: Lasten warten auf {meter}
  fr: Des charges attendent {meter}
  nl: Verbruikers wachten op {meter}
- en: 'No power reading has come from {meter} for a while, so nobody knows how near its limit you are. Until one comes, these loads are not turned up, and not turned down for the limit either: {loads}.


    Check the meter and its connection. This notice goes by itself when the meter is back. To free a load now, empty **Stay under the limit of** in its settings.'
  de: 'Von {meter} kam eine Weile kein Leistungswert, also weiß niemand, wie nah du am Limit bist. Bis einer kommt, werden diese Lasten weder erhöht noch wegen des Limits gedrosselt: {loads}.


    Prüfe den Zähler und seine Verbindung. Dieser Hinweis verschwindet von selbst, wenn der Zähler zurück ist. Um eine Last sofort freizugeben, leere **Unter dem Limit bleiben von** in ihren Einstellungen.'
  fr: 'Aucune mesure de puissance n''est venue de {meter} depuis un moment : nul ne sait si vous approchez de sa limite. En attendant, ces charges ne sont ni augmentées, ni réduites pour la limite : {loads}.


    Vérifiez le compteur et sa connexion. Cet avis disparaît de lui-même au retour du compteur. Pour libérer une charge dès maintenant, videz **Rester sous la limite de** dans ses réglages.'
  nl: 'Er is al even geen vermogen van {meter} gekomen, dus niemand weet hoe dicht je bij de limiet zit. Tot er een meting komt, gaan deze verbruikers niet omhoog, en ook niet omlaag voor de limiet: {loads}.


    Controleer de meter en zijn verbinding. Deze melding verdwijnt vanzelf als de meter terug is. Maak **Onder de limiet blijven van** leeg in de instellingen van een verbruiker om die nu vrij te geven.'
- en: Loads have no limit to stay under
  de: Lasten haben kein Limit, unter dem sie bleiben können
  fr: Des charges n'ont plus de limite à respecter
  nl: Verbruikers hebben geen limiet om onder te blijven
- en: 'These loads are to stay under the limit of a meter that was removed or no longer has a limit ({meter}): {loads}. They now run freely.


    Set a power limit in the meter''s settings, or choose another meter in the settings of each load.'
  de: 'Diese Lasten sollen unter dem Limit eines Zählers bleiben, der entfernt wurde oder kein Limit mehr hat ({meter}): {loads}. Sie laufen jetzt frei.


    Lege in den Zählereinstellungen ein Leistungslimit fest, oder wähle in den Einstellungen jeder Last einen anderen Zähler.'
  fr: 'Ces charges doivent rester sous la limite d''un compteur qui a été supprimé ou n''a plus de limite ({meter}) : {loads}. Elles fonctionnent maintenant librement.


    Définissez une limite de puissance dans les réglages du compteur, ou choisissez un autre compteur dans les réglages de chaque charge.'
  nl: 'Deze verbruikers moeten onder de limiet blijven van een meter die is verwijderd of geen limiet meer heeft ({meter}): {loads}. Ze lopen nu vrij.


    Stel een vermogenslimiet in bij de meterinstellingen, of kies een andere meter in de instellingen van elke verbruiker.'
- en: An automation needs a power limit for {name}
  de: Eine Automation braucht ein Leistungslimit für {name}
  fr: Une automatisation a besoin d'une limite de puissance pour {name}
  nl: Een automatisering heeft een vermogenslimiet voor {name} nodig
- en: An automation waits for **{name}** to cross a share of its limit, but no limit is known, so it will never run. Enter **Power limit** in the meter's settings, on the SE Metering page, or enter **Limit** in the trigger or the blueprint.
  de: Eine Automation wartet darauf, dass **{name}** einen Anteil seines Limits überschreitet, doch es ist kein Limit bekannt. Sie läuft deshalb nie. Gib **Leistungsgrenze** in den Zählereinstellungen auf der Seite von SE Metering ein, oder **Limit** im Auslöser oder Blueprint.
  fr: 'Une automatisation attend que **{name}** franchisse une part de sa limite, mais aucune limite n''est connue : elle ne s''exécutera jamais. Saisissez **Limite de puissance** dans les réglages du compteur, sur la page de SE Metering, ou **Limit** dans le déclencheur ou le blueprint.'
  nl: Een automatisering wacht tot **{name}** een deel van zijn limiet passeert, maar er is geen limiet bekend. Ze wordt dus nooit uitgevoerd. Vul **Vermogenslimiet** in bij de meterinstellingen, op de pagina van SE Metering, of **Limit** in de trigger of de blueprint.
- en: An automation finds no meter in {name}
  de: Eine Automation findet in {name} keinen Zähler
  fr: Une automatisation ne trouve aucun compteur dans {name}
  nl: Een automatisering vindt geen meter in {name}
- en: A trigger or condition of SE Metering has the target **{name}**, which holds no meter, so it will never run or pass. Choose a meter as its target, or add the meter on the SE Metering page.
  de: Ein Auslöser oder eine Bedingung von SE Metering hat das Ziel **{name}**, das keinen Zähler enthält, und greift deshalb nie. Wähle einen Zähler als Ziel, oder füge den Zähler auf der Seite von SE Metering hinzu.
  fr: Un déclencheur ou une condition de SE Metering a pour cible **{name}**, qui ne contient aucun compteur, et restera donc sans effet. Choisissez un compteur pour cible, ou ajoutez le compteur sur la page de SE Metering.
  nl: Een trigger of voorwaarde van SE Metering heeft **{name}** als doel, en daar zit geen meter in. Hij werkt dus nooit. Kies een meter als doel, of voeg de meter toe op de pagina van SE Metering.
- en: An automation waits for the power of {name}, which has none
  de: Eine Automation wartet auf die Leistung von {name}, der keine misst
  fr: Une automatisation attend la puissance de {name}, qui n'en mesure pas
  nl: Een automatisering wacht op het vermogen van {name}, die dat niet meet
- en: '**{name}** measures no power or energy, so a demand trigger on it will never run. Choose an electricity meter or a power sensor. For water and gas, use **Meter alarm raised** with **Burst flow**.'
  de: '**{name}** misst weder Leistung noch Energie, ein Leistungsauslöser löst also nie aus. Wähle einen Stromzähler oder einen Leistungssensor. Nimm für Wasser und Gas **Meter alarm raised** mit **Burst flow**.'
  fr: '**{name}** ne mesure ni puissance ni énergie : un déclencheur de puissance ne se déclenchera jamais. Choisissez un compteur électrique ou un capteur de puissance. Pour l''eau et le gaz, utilisez **Meter alarm raised** avec **Burst flow**.'
  nl: '**{name}** meet geen vermogen of energie, dus een vermogenstrigger gaat nooit af. Kies een elektriciteitsmeter of een vermogenssensor. Gebruik voor water en gas **Meter alarm raised** met **Burst flow**.'
- en: An automation waits for an alarm that {name} cannot raise
  de: Eine Automation wartet auf einen Alarm, den {name} nicht auslösen kann
  fr: Une automatisation attend une alarme que {name} ne peut pas émettre
  nl: Een automatisering wacht op een alarm dat {name} niet kan geven
- en: '**{name}** has no way to raise the chosen alarms, so the trigger will never run. Choose other alarms, or none to get all. For **Continuous flow** and **Burst flow**, set **Leak alarm after** or **Burst alarm above** in a water or gas meter''s settings.'
  de: '**{name}** kann die gewählten Alarme nicht melden, der Auslöser löst also nie aus. Wähle andere Alarme, oder keinen, um alle zu erhalten. Setze für **Continuous flow** und **Burst flow** in den Einstellungen eines Wasser- oder Gaszählers **Leckalarm nach** oder **Rohrbruchalarm über**.'
  fr: '**{name}** ne peut pas émettre les alarmes choisies : le déclencheur ne se déclenchera jamais. Choisissez d''autres alarmes, ou aucune pour les recevoir toutes. Pour **Continuous flow** et **Burst flow**, réglez **Alarme de fuite après** ou **Alarme de rupture au-delà de** dans les réglages d''un compteur d''eau ou de gaz.'
  nl: '**{name}** kan de gekozen alarmen niet geven, dus de trigger gaat nooit af. Kies andere alarmen, of geen om ze allemaal te krijgen. Stel voor **Continuous flow** en **Burst flow** bij een water- of gasmeter **Lekalarm na** of **Breukalarm boven** in.'
- en: An automation names a tier that {name} does not have
  de: Eine Automation nennt einen Tarif, den {name} nicht hat
  fr: Une automatisation nomme un tarif que {name} n'a pas
  nl: Een automatisering noemt een tarief dat {name} niet heeft
- en: '**{name}** has no tier with the number or name in one of your automations, which will therefore never run. Enter the tier''s number there, or give the tier that name in the meter''s settings.'
  de: '**{name}** hat keinen Tarif mit der Nummer oder dem Namen aus einer deiner Automationen, die deshalb nie läuft. Gib dort die Nummer des Tarifs ein, oder gib dem Tarif in den Zählereinstellungen diesen Namen.'
  fr: '**{name}** n''a aucun tarif portant le numéro ou le nom indiqué dans l''une de vos automatisations, qui ne s''exécutera donc jamais. Saisissez-y le numéro du tarif, ou donnez ce nom au tarif dans les réglages du compteur.'
  nl: '**{name}** heeft geen tarief met het nummer of de naam uit een van je automatiseringen, die dus nooit wordt uitgevoerd. Vul daar het nummer van het tarief in, of geef het tarief die naam in de meterinstellingen.'
- en: An automation needs a supply status that {name} does not have
  de: Eine Automation braucht einen Versorgungsstatus, den {name} nicht hat
  fr: Une automatisation a besoin d'un état d'alimentation que {name} n'a pas
  nl: Een automatisering heeft een leveringsstatus nodig die {name} niet heeft
- en: '**{name}** does not say whether the supply is on, so a trigger on that will never run and a condition will never pass. To learn of a power cut, use the trigger **Meter went silent** instead.'
  de: '**{name}** sagt nicht, ob die Versorgung an ist. Ein Auslöser dafür löst nie aus, und eine Bedingung ist nie erfüllt. Um von einem Stromausfall zu erfahren, nimm stattdessen den Auslöser **Meter went silent**.'
  fr: '**{name}** ne dit pas si l''alimentation est active : un déclencheur ne se déclenchera jamais, et une condition ne sera jamais remplie. Pour être averti d''une coupure, utilisez plutôt le déclencheur **Meter went silent**.'
  nl: '**{name}** zegt niet of de levering aan staat. Een trigger daarop gaat nooit af, en een voorwaarde klopt nooit. Gebruik de trigger **Meter went silent** om van een stroomstoring te horen.'
- en: An automation needs tariff tiers that {name} does not have
  de: Eine Automation braucht Tarife, die {name} nicht hat
  fr: Une automatisation a besoin de tarifs que {name} n'a pas
  nl: Een automatisering heeft tarieven nodig die {name} niet heeft
- en: '**{name}** names no tariff tier and does not count in two or more, so a tier trigger will never run and a condition will never pass. Use a **Time** trigger or condition with the hours of your tariff instead.'
  de: '**{name}** nennt keinen Tarif und zählt nicht in zwei oder mehr. Ein Tarifauslöser löst nie aus, und eine Bedingung ist nie erfüllt. Nimm stattdessen einen Auslöser oder eine Bedingung **Zeit** mit den Stunden deines Tarifs.'
  fr: '**{name}** n''indique aucun tarif et n''en compte pas deux ou plus : un déclencheur de tarif ne se déclenchera jamais, et une condition ne sera jamais remplie. Utilisez plutôt un déclencheur ou une condition **Heure** avec les heures de votre contrat.'
  nl: '**{name}** noemt geen tarief en telt niet in twee of meer. Een tarieftrigger gaat nooit af, en een voorwaarde klopt nooit. Gebruik een trigger of voorwaarde **Tijd** met de uren van je tarief.'
- en: An automation waits for a window average that {name} does not have
  de: Eine Automation wartet auf einen Mittelwert, den {name} nicht hat
  fr: Une automatisation attend une moyenne que {name} n'a pas
  nl: Een automatisering wacht op een gemiddelde dat {name} niet heeft
- en: Only a meter has a demand window, and **{name}** does not belong to one, so the trigger will never run. Choose a meter, or set **Judge by** to **Power now**.
  de: Nur ein Zähler hat ein Messfenster, und **{name}** gehört zu keinem. Der Auslöser löst deshalb nie aus. Wähle einen Zähler, oder stelle **Judge by** auf **Power now**.
  fr: 'Seul un compteur a une fenêtre de mesure, et **{name}** n''appartient à aucun : le déclencheur ne se déclenchera jamais. Choisissez un compteur, ou réglez **Judge by** sur **Power now**.'
  nl: Alleen een meter heeft een meetvenster, en **{name}** hoort bij geen meter. De trigger gaat dus nooit af. Kies een meter, of zet **Judge by** op **Power now**.
- en: The automation {name} does not watch a credit
  de: Die Automation {name} überwacht kein Guthaben
  fr: L'automatisation {name} ne surveille pas un crédit
  nl: De automatisering {name} bewaakt geen tegoed
- en: '**{name}** is made from the blueprint for low prepayment credit, but its sensor is not a credit. Choose the meter''s **Credit** sensor there. Only a prepayment meter has one.'
  de: '**{name}** stammt aus dem Blueprint für niedriges Guthaben, doch ihr Sensor ist kein Guthaben. Wähle dort den Sensor **Guthaben** des Zählers. Nur ein Vorauszahlungszähler hat einen.'
  fr: '**{name}** provient du blueprint pour crédit prépayé faible, mais son capteur n''est pas un crédit. Choisissez-y le capteur **Crédit** du compteur. Seul un compteur à prépaiement en a un.'
  nl: '**{name}** is gemaakt met de blueprint voor laag tegoed, maar de sensor is geen tegoed. Kies daar de sensor **Tegoed** van de meter. Alleen een prepaidmeter heeft er een.'
- en: Some use on {meter} has no price
  de: Ein Teil des Verbrauchs von {meter} hat keinen Preis
  fr: Une partie de la consommation de {meter} n'a pas de prix
  nl: Een deel van het verbruik van {meter} heeft geen prijs
- en: This meter has counted use for which its tariff has no price, so its cost and its bill are too low. Give its tariff a price per unit, or a price for each tier.
  de: Dieser Zähler hat Verbrauch gezählt, für den sein Tarif keinen Preis hat. Kosten und Rechnung sind deshalb zu niedrig. Gib dem Tarif einen Preis pro Einheit, oder einen Preis für jede Tarifstufe.
  fr: 'Ce compteur a compté une consommation pour laquelle son tarif n''a pas de prix : son coût et sa facture sont trop bas. Donnez à son tarif un prix par unité, ou un prix pour chaque période tarifaire.'
  nl: Deze meter heeft verbruik geteld waarvoor zijn tarief geen prijs heeft. De kosten en de rekening zijn dus te laag. Geef het tarief een prijs per eenheid, of een prijs voor elk telwerk.
- en: The sensor of {meter} is no longer the same kind of total
  de: Der Sensor von {meter} ist nicht mehr dieselbe Art von Zählerstand
  fr: Le capteur de {meter} n'est plus le même type de total
  nl: De sensor van {meter} is niet meer hetzelfde soort totaal
- en: Its device class, state class or unit has changed, so it is not protected now. Its statistics stay as they are. If the change is meant, delete this meter on SE Metering's page, and add the sensor again.
  de: Seine Geräteklasse, Zustandsklasse oder Einheit hat sich geändert, er ist jetzt also nicht geschützt. Seine Statistiken bleiben, wie sie sind. Ist die Änderung gewollt, lösche diesen Zähler auf der Seite von SE Metering, und füge den Sensor neu hinzu.
  fr: 'Sa classe d''appareil, sa classe d''état ou son unité a changé : il n''est plus protégé. Ses statistiques restent telles quelles. Si ce changement est voulu, supprimez ce compteur sur la page de SE Metering, puis ajoutez de nouveau le capteur.'
  nl: De apparaatklasse, statusklasse of eenheid is veranderd, dus hij is nu niet beschermd. De statistieken blijven zoals ze zijn. Is de wijziging bedoeld, verwijder deze meter dan op de pagina van SE Metering en voeg de sensor opnieuw toe.
- en: The sensor of {meter} is gone
  de: Der Sensor von {meter} ist weg
  fr: Le capteur de {meter} a disparu
  nl: De sensor van {meter} is weg
- en: It has been deleted or disabled, or its integration no longer provides it. Its statistics stay as they are, and it is protected again as soon as it is back. If it is gone for good, delete this meter on SE Metering's page.
  de: Er wurde gelöscht oder deaktiviert, oder seine Integration liefert ihn nicht mehr. Seine Statistiken bleiben, wie sie sind, und er ist wieder geschützt, sobald er zurück ist. Ist er für immer weg, lösche diesen Zähler auf der Seite von SE Metering.
  fr: Il a été supprimé ou désactivé, ou son intégration ne le fournit plus. Ses statistiques restent telles quelles, et il sera de nouveau protégé dès son retour. S'il a disparu pour de bon, supprimez ce compteur sur la page de SE Metering.
  nl: Hij is verwijderd of uitgeschakeld, of zijn integratie levert hem niet meer. De statistieken blijven zoals ze zijn, en hij is weer beschermd zodra hij terug is. Is hij voorgoed weg, verwijder deze meter dan op de pagina van SE Metering.
- en: The total of {meter} has become {factor} times as high
  de: Der Zählerstand von {meter} ist {factor}-mal so hoch geworden
  fr: Le total de {meter} est devenu {factor} fois plus élevé
  nl: Het totaal van {meter} is {factor} keer zo hoog geworden
- en: An automation needs the supply status of {name}
  de: Eine Automation braucht den Versorgungsstatus von {name}
  fr: Une automatisation a besoin de l'état d'alimentation de {name}
  nl: Een automatisering heeft de leveringsstatus van {name} nodig
- en: A condition tests the supply of **{name}**, but the sensor is disabled, so it will never pass. Enable **Supply** on the device's page.
  de: Eine Bedingung prüft die Versorgung von **{name}**, doch der Sensor ist deaktiviert. Sie ist deshalb nie erfüllt. Aktiviere **Versorgung** auf der Geräteseite.
  fr: 'Une condition teste l''alimentation de **{name}**, mais le capteur est désactivé : elle ne sera jamais remplie. Activez **Alimentation** sur la page de l''appareil.'
  nl: Een voorwaarde test de levering van **{name}**, maar de sensor is uitgeschakeld. Ze klopt dus nooit. Schakel **Levering** in op de apparaatpagina.
- en: The total of {meter} rises impossibly fast
  de: Der Zählerstand von {meter} steigt unmöglich schnell
  fr: Le total de {meter} augmente à une vitesse impossible
  nl: Het totaal van {meter} stijgt onmogelijk snel
- en: '{meter} has reached **{held}** in steps that such a device cannot use. None of that is booked, and the sensor stays at **{total}**.


    Its divisor is probably wrong. Correct it in the meter''s settings. If the use is real, raise the highest believable demand there.'
  de: '{meter} hat **{held}** in Schritten erreicht, die ein solches Gerät nicht verbrauchen kann. Nichts davon ist gebucht, und der Sensor bleibt bei **{total}**.


    Wahrscheinlich ist der Divisor falsch. Korrigiere ihn in den Zählereinstellungen. Ist der Verbrauch echt, erhöhe dort die höchste glaubhafte Leistung.'
  fr: '{meter} a atteint **{held}** par des sauts qu''un tel appareil ne peut pas consommer. Rien n''en est comptabilisé, et le capteur reste à **{total}**.


    Son diviseur est sans doute faux. Corrigez-le dans les réglages du compteur. Si la consommation est réelle, relevez-y la puissance maximale plausible.'
  nl: '{meter} heeft **{held}** bereikt in stappen die zo''n apparaat niet kan verbruiken. Niets daarvan is geboekt, en de sensor blijft op **{total}**.


    Waarschijnlijk is de deler fout. Corrigeer die in de meterinstellingen. Is het verbruik echt, verhoog daar dan het hoogste geloofwaardige vermogen.'
- en: Some meters could not be protected
  de: Einige Zähler ließen sich nicht schützen
  fr: Certains compteurs n'ont pas pu être protégés
  nl: Sommige meters konden niet worden beschermd
- en: 'The statistics of these meters could not be moved, and nothing is lost:


    {meters}


    Check that the recorder is running and that the disk has room. It is tried again every five minutes, and the log has the cause.'
  de: 'Die Statistiken dieser Zähler ließen sich nicht verschieben, und nichts ist verloren:


    {meters}


    Prüfe, ob der Recorder läuft und der Datenträger Platz hat. Es wird alle fünf Minuten neu versucht, und das Protokoll nennt die Ursache.'
  fr: 'Les statistiques de ces compteurs n''ont pas pu être déplacées, et rien n''est perdu :


    {meters}


    Vérifiez que l''enregistreur fonctionne et que le disque a de la place. Un nouvel essai a lieu toutes les cinq minutes, et le journal en donne la cause.'
  nl: 'De statistieken van deze meters konden niet worden verplaatst, en er is niets verloren:


    {meters}


    Controleer of de recorder draait en de schijf ruimte heeft. Het wordt elke vijf minuten opnieuw geprobeerd, en het logboek noemt de oorzaak.'
- en: Some meters are not protected yet
  de: Einige Zähler sind noch nicht geschützt
  fr: Certains compteurs ne sont pas encore protégés
  nl: Sommige meters zijn nog niet beschermd
- en: 'These meters have not reported a total:


    {meters}


    Check that they are powered and in reach. They are protected as soon as they report.'
  de: 'Diese Zähler haben keinen Zählerstand gemeldet:


    {meters}


    Prüfe, ob sie Strom haben und in Reichweite sind. Sie sind geschützt, sobald sie sich melden.'
  fr: 'Ces compteurs n''ont transmis aucun total :


    {meters}


    Vérifiez qu''ils sont alimentés et à portée. Ils seront protégés dès qu''ils en transmettront un.'
  nl: 'Deze meters hebben geen totaal gemeld:


    {meters}


    Controleer of ze stroom hebben en binnen bereik zijn. Ze zijn beschermd zodra ze zich melden.'
- en: Some meters have no total in ZHA
  de: Einige Zähler haben in ZHA keinen Zählerstand
  fr: Certains compteurs n'ont pas de total dans ZHA
  nl: Sommige meters hebben geen totaal in ZHA
- en: 'ZHA has no enabled total for these meters, so there is no history to take over:


    {meters}


    Choose our sensor in the Energy dashboard, and turn off **Take over the history of ZHA''s sensors** in the meter''s settings.'
  de: 'ZHA hat für diese Zähler keinen aktivierten Zählerstand, es gibt also keinen Verlauf zu übernehmen:


    {meters}


    Wähle im Energie-Dashboard unseren Sensor, und schalte **Verlauf der ZHA-Sensoren übernehmen** in den Zählereinstellungen aus.'
  fr: 'ZHA n''a aucun total activé pour ces compteurs : il n''y a pas d''historique à reprendre :


    {meters}


    Choisissez notre capteur dans le tableau de bord Énergie, et désactivez **Reprendre l''historique des capteurs de ZHA** dans les réglages du compteur.'
  nl: 'ZHA heeft voor deze meters geen ingeschakeld totaal, dus er is geen geschiedenis om over te nemen:


    {meters}


    Kies onze sensor in het energiedashboard, en zet **Geschiedenis van de ZHA-sensoren overnemen** uit in de meterinstellingen.'
- en: Some meters count in another unit than ZHA
  de: Einige Zähler zählen in einer anderen Einheit als ZHA
  fr: Certains compteurs comptent dans une autre unité que ZHA
  nl: Sommige meters tellen in een andere eenheid dan ZHA
- en: 'The history of ZHA''s sensors is in a unit that does not fit these meters:


    {meters}


    Choose our sensor in the Energy dashboard, and turn off **Take over the history of ZHA''s sensors** in the meter''s settings.'
  de: 'Der Verlauf der Sensoren von ZHA hat eine Einheit, die nicht zu diesen Zählern passt:


    {meters}


    Wähle im Energie-Dashboard unseren Sensor, und schalte **Verlauf der ZHA-Sensoren übernehmen** in den Zählereinstellungen aus.'
  fr: 'L''historique des capteurs de ZHA est dans une unité qui ne convient pas à ces compteurs :


    {meters}


    Choisissez notre capteur dans le tableau de bord Énergie, et désactivez **Reprendre l''historique des capteurs de ZHA** dans les réglages du compteur.'
  nl: 'De geschiedenis van de sensoren van ZHA heeft een eenheid die niet bij deze meters past:


    {meters}


    Kies onze sensor in het energiedashboard, en zet **Geschiedenis van de ZHA-sensoren overnemen** uit in de meterinstellingen.'
- en: '{meter} cannot show a number'
  de: '{meter} kann keine Zahl anzeigen'
  fr: '{meter} ne peut afficher aucun nombre'
  nl: '{meter} kan geen getal tonen'
- en: The meter's settings open next.
  de: Als Nächstes öffnen sich die Zählereinstellungen.
  fr: Les réglages du compteur s'ouvrent ensuite.
  nl: Hierna openen de meterinstellingen.
- en: Say what this meter counts
  de: Sag, was dieser Zähler zählt
  fr: Indiquez ce que compte ce compteur
  nl: Geef aan wat deze meter telt
- en: '{meter} sends a count, but no unit or scale that makes sense. Nothing is shown or recorded for it until you say what it counts.


    Submit to open its settings, and fill in **Scale and unit** there. You see the reading before anything is saved.'
  de: '{meter} sendet einen Rohwert, aber keine sinnvolle Einheit oder Skalierung. Dafür wird nichts angezeigt oder aufgezeichnet, bis du sagst, was er zählt.


    Sende ab, um seine Einstellungen zu öffnen, und fülle dort **Skalierung und Einheit** aus. Du siehst den Stand, bevor etwas gespeichert wird.'
  fr: '{meter} envoie une valeur brute, mais aucune unité ou échelle qui ait un sens. Rien n''est affiché ni enregistré tant que vous n''avez pas indiqué ce qu''il compte.


    Validez pour ouvrir ses réglages, et remplissez-y **Échelle et unité**. Vous voyez le relevé avant tout enregistrement.'
  nl: '{meter} stuurt een ruwe waarde, maar geen zinnige eenheid of schaal. Er wordt niets getoond of vastgelegd tot je aangeeft wat hij telt.


    Verzend om de instellingen te openen, en vul daar **Schaal en eenheid** in. Je ziet de stand voordat er iets wordt opgeslagen.'
- en: The load {load} has nothing to control
  de: Die Last {load} hat nichts zu steuern
  fr: La charge {load} n'a rien à commander
  nl: De verbruiker {load} heeft niets te besturen
- en: Its entity `{entity}` has been deleted or disabled. The load works again as soon as that is back. If it is gone for good, delete this load on SE Metering's page.
  de: Ihre Entität `{entity}` wurde gelöscht oder deaktiviert. Die Last arbeitet wieder, sobald diese zurück ist. Ist sie für immer weg, lösche diese Last auf der Seite von SE Metering.
  fr: Son entité `{entity}` a été supprimée ou désactivée. La charge fonctionnera de nouveau dès son retour. Si elle a disparu pour de bon, supprimez cette charge sur la page de SE Metering.
  nl: De entiteit `{entity}` is verwijderd of uitgeschakeld. De verbruiker werkt weer zodra die terug is. Is ze voorgoed weg, verwijder deze verbruiker dan op de pagina van SE Metering.
- en: The schedule of {load} is gone
  de: Der Zeitplan von {load} ist weg
  fr: Le planning de {load} a disparu
  nl: Het schema van {load} is weg
- en: The schedule `{entity}` has been deleted or disabled, so it no longer holds this load back. Choose another in the load's settings, or empty **Schedule** there.
  de: Der Zeitplan `{entity}` wurde gelöscht oder deaktiviert und hält diese Last nicht mehr zurück. Wähle in den Einstellungen der Last einen anderen, oder leere dort **Zeitplan**.
  fr: Le planning `{entity}` a été supprimé ou désactivé, et ne retient plus cette charge. Choisissez-en un autre dans les réglages de la charge, ou videz-y **Planification**.
  nl: Het schema `{entity}` is verwijderd of uitgeschakeld en houdt deze verbruiker niet meer tegen. Kies een ander in de instellingen van de verbruiker, of maak daar **Schema** leeg.
