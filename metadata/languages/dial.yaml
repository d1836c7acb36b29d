# Model-translated.
- en: My meter reads
  de: Mein Zähler zeigt
  fr: Mon compteur indique
  nl: Mijn meter geeft aan
- en: The number on its dial right now, if the total differs. The total counts on from there, and the jump is not booked as use.
  de: Die Zahl, die das Zählwerk gerade zeigt, falls der Zählerstand abweicht. Von dort wird weitergezählt, und der Sprung wird nicht als Verbrauch gebucht.
  fr: Le nombre affiché en ce moment sur son cadran, si le total diffère. Le total repart de là, et le saut n'est pas compté comme consommation.
  nl: Het getal dat nu op het telwerk staat, als het totaal afwijkt. Het totaal telt vanaf daar verder en de sprong wordt niet als verbruik geboekt.
- en: '{meter} does not keep up with its dial'
  de: '{meter} läuft nicht mit seinem Zählwerk gleich'
  fr: '{meter} ne suit pas son cadran'
  nl: '{meter} loopt niet gelijk met zijn telwerk'
- en: Correct the scale?
  de: Die Skalierung korrigieren?
  fr: Corriger l'échelle ?
  nl: De schaal corrigeren?
- en: 'Between your last two readings, the dial of {meter} moved by **{used}** and its total by **{counted}**.


    A **divisor of {divisor}** and a multiplier of {multiplier} would fit. A pulse counter''s divisor is usually printed on the meter, as imp/kWh or imp/m³. If it says another number, enter that in the meter''s settings.


    Submit to use them from your last reading on. If you mistyped a reading, close this and enter it again.'
  de: 'Zwischen deinen letzten beiden Ablesungen ist das Zählwerk von {meter} um **{used}** weitergelaufen, der Zählerstand um **{counted}**.


    Ein **Divisor von {divisor}** und ein Multiplikator von {multiplier} würden passen. Der Divisor eines Impulszählers steht meist auf dem Zähler, als imp/kWh oder imp/m³. Steht dort eine andere Zahl, gib diese in den Zählereinstellungen ein.


    Bestätige, um sie ab deiner letzten Ablesung zu verwenden. Hast du dich vertippt, schließe dies und gib den Stand erneut ein.'
  fr: 'Entre vos deux derniers relevés, le cadran de {meter} a avancé de **{used}** et son total de **{counted}**.


    Un **diviseur de {divisor}** et un multiplicateur de {multiplier} conviendraient. Le diviseur d''un compteur d''impulsions est en général inscrit sur le compteur, en imp/kWh ou imp/m³. S''il indique un autre nombre, saisissez celui-ci dans les réglages du compteur.


    Validez pour les appliquer à partir de votre dernier relevé. En cas de faute de frappe, fermez ce message et ressaisissez le relevé.'
  nl: 'Tussen je laatste twee opnames is het telwerk van {meter} **{used}** verder gegaan en het totaal **{counted}**.


    Een **deler van {divisor}** en een vermenigvuldiger van {multiplier} zouden passen. De deler van een pulsteller staat meestal op de meter, als imp/kWh of imp/m³. Staat daar een ander getal, vul dat dan in bij de meterinstellingen.


    Bevestig om ze vanaf je laatste opname te gebruiken. Heb je een typefout gemaakt, sluit dit dan en vul de stand opnieuw in.'
- en: The meter has sent no total yet, or a doubtful one. Leave its reading empty for now, and try again when it has sent another.
  de: Der Zähler hat noch keinen oder einen zweifelhaften Stand gesendet. Lass das Feld vorerst leer und versuche es nach seinem nächsten Wert erneut.
  fr: Le compteur n'a pas encore envoyé de total, ou un total douteux. Laissez son relevé vide pour l'instant et réessayez après son prochain envoi.
  nl: De meter heeft nog geen totaal gestuurd, of een twijfelachtig totaal. Laat de stand voorlopig leeg en probeer het opnieuw na de volgende meting.
- en: Correct the demand as well
  de: Auch den Momentanwert korrigieren
  fr: Corriger aussi la valeur instantanée
  nl: Ook de momentane waarde corrigeren
- en: The demand has a divisor of its own, which stays as it is. Turn this on if the demand is wrong by the same factor as the total.
  de: Der Momentanwert hat einen eigenen Divisor, der unverändert bleibt. Schalte dies ein, wenn er um denselben Faktor falsch ist wie der Zählerstand.
  fr: La valeur instantanée a son propre diviseur, qui ne change pas. Activez ceci si elle est fausse du même facteur que le total.
  nl: De momentane waarde heeft een eigen deler, die blijft zoals hij is. Zet dit aan als zij met dezelfde factor afwijkt als het totaal.
- en: '{demand} becomes {corrected_demand}. Turn this off if the power or flow is right as it is.'
  de: 'Aus {demand} wird {corrected_demand}. Schalte dies aus, wenn Leistung oder Durchfluss schon stimmen.'
  fr: '{demand} devient {corrected_demand}. Désactivez ceci si la puissance ou le débit est déjà juste.'
  nl: '{demand} wordt {corrected_demand}. Zet dit uit als het vermogen of debiet al klopt.'
