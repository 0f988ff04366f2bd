<?xml version="1.0" encoding="UTF-8"?>
<!-- A small wordnet of birds, in DEBVisDic XML. Its glosses and counts are invented. -->
<SYNSETS>
  <SYNSET>
    <ID>entity</ID><POS>n</POS>
    <SYNONYM><LITERAL sense="1">entity</LITERAL></SYNONYM>
    <GLOSS>anything that exists</GLOSS>
  </SYNSET>
  <SYNSET>
    <ID>animal</ID><POS>n</POS><COUNT>20</COUNT>
    <SYNONYM><LITERAL sense="1">animal</LITERAL><LITERAL sense="1">creature</LITERAL></SYNONYM>
    <GLOSS>a living thing that moves and feeds</GLOSS>
    <ILR type="hypernym">entity</ILR>
  </SYNSET>
  <SYNSET>
    <ID>bird</ID><POS>n</POS><COUNT>30</COUNT>
    <SYNONYM><LITERAL sense="1">bird</LITERAL></SYNONYM>
    <GLOSS>an animal with feathers that lays eggs</GLOSS>
    <ILR type="hypernym">animal</ILR>
  </SYNSET>
  <SYNSET>
    <ID>raptor</ID><POS>n</POS>
    <SYNONYM><LITERAL sense="1">bird of prey</LITERAL><LITERAL sense="1">raptor</LITERAL></SYNONYM>
    <GLOSS>a bird that hunts other animals</GLOSS>
    <ILR type="hypernym">bird</ILR>
  </SYNSET>
  <SYNSET>
    <ID>owl</ID><POS>n</POS><COUNT>6</COUNT>
    <SYNONYM><LITERAL sense="1">owl</LITERAL><LITERAL sense="1">hooter</LITERAL></SYNONYM>
    <GLOSS>a bird of prey with a flat face that hunts by night</GLOSS>
    <EXAMPLE>an owl was hunting over the field</EXAMPLE>
    <ILR type="hypernym">raptor</ILR><ILR type="member_holonym">parliament</ILR>
  </SYNSET>
  <SYNSET>
    <ID>barn-owl</ID><POS>n</POS>
    <SYNONYM><LITERAL sense="1">barn owl</LITERAL></SYNONYM>
    <GLOSS>a pale owl with a heart-shaped face</GLOSS>
    <ILR type="hypernym">owl</ILR>
  </SYNSET>
  <SYNSET>
    <ID>tawny-owl</ID><POS>n</POS>
    <SYNONYM><LITERAL sense="1">tawny owl</LITERAL><LITERAL sense="1">brown owl</LITERAL></SYNONYM>
    <GLOSS>a woodland owl that hoots</GLOSS>
    <ILR type="hypernym">owl</ILR>
  </SYNSET>
  <SYNSET>
    <ID>hawk</ID><POS>n</POS><COUNT>4</COUNT>
    <SYNONYM><LITERAL sense="1">hawk</LITERAL></SYNONYM>
    <GLOSS>a bird of prey with short, rounded wings</GLOSS>
    <ILR type="hypernym">raptor</ILR>
  </SYNSET>
  <SYNSET>
    <ID>kite-bird</ID><POS>n</POS>
    <SYNONYM><LITERAL sense="2">kite</LITERAL></SYNONYM>
    <GLOSS>a bird of prey with a forked tail</GLOSS>
    <ILR type="hypernym">raptor</ILR>
  </SYNSET>
  <SYNSET>
    <ID>waterbird</ID><POS>n</POS>
    <SYNONYM><LITERAL sense="1">waterbird</LITERAL></SYNONYM>
    <GLOSS>a bird that lives on or beside water</GLOSS>
    <ILR type="hypernym">bird</ILR>
  </SYNSET>
  <SYNSET>
    <ID>duck</ID><POS>n</POS><COUNT>9</COUNT>
    <SYNONYM><LITERAL sense="1">duck</LITERAL></SYNONYM>
    <GLOSS>a waterbird with a broad bill and webbed feet</GLOSS>
    <ILR type="hypernym">waterbird</ILR>
  </SYNSET>
  <SYNSET>
    <ID>osprey</ID><POS>n</POS>
    <SYNONYM><LITERAL sense="1">osprey</LITERAL><LITERAL sense="1">fish hawk</LITERAL></SYNONYM>
    <GLOSS>a bird of prey that dives for fish</GLOSS>
    <ILR type="hypernym">raptor</ILR><ILR type="hypernym">waterbird</ILR>
  </SYNSET>
  <SYNSET>
    <ID>person</ID><POS>n</POS><COUNT>60</COUNT>
    <SYNONYM><LITERAL sense="1">person</LITERAL></SYNONYM>
    <GLOSS>a human being</GLOSS>
    <ILR type="hypernym">animal</ILR>
  </SYNSET>
  <SYNSET>
    <ID>night-owl</ID><POS>n</POS>
    <SYNONYM><LITERAL sense="1">night owl</LITERAL><LITERAL sense="2">owl</LITERAL></SYNONYM>
    <GLOSS>a person who stays up late</GLOSS>
    <ILR type="hypernym">person</ILR><ILR type="near_antonym">early-bird</ILR>
  </SYNSET>
  <SYNSET>
    <ID>early-bird</ID><POS>n</POS>
    <SYNONYM><LITERAL sense="1">early bird</LITERAL><LITERAL sense="2">lark</LITERAL></SYNONYM>
    <GLOSS>a person who gets up early</GLOSS>
    <ILR type="hypernym">person</ILR><ILR type="near_antonym">night-owl</ILR>
  </SYNSET>
  <SYNSET>
    <ID>lark</ID><POS>n</POS><COUNT>2</COUNT>
    <SYNONYM><LITERAL sense="1">lark</LITERAL></SYNONYM>
    <GLOSS>a small brown bird that sings in flight</GLOSS>
    <ILR type="hypernym">bird</ILR>
  </SYNSET>
  <SYNSET>
    <ID>part</ID><POS>n</POS>
    <SYNONYM><LITERAL sense="1">body part</LITERAL></SYNONYM>
    <GLOSS>a part of an animal</GLOSS>
    <ILR type="hypernym">entity</ILR>
  </SYNSET>
  <SYNSET>
    <ID>wing</ID><POS>n</POS><COUNT>8</COUNT>
    <SYNONYM><LITERAL sense="1">wing</LITERAL></SYNONYM>
    <GLOSS>a limb for flying</GLOSS>
    <ILR type="hypernym">part</ILR><ILR type="part_holonym">bird</ILR>
  </SYNSET>
  <SYNSET>
    <ID>beak</ID><POS>n</POS>
    <SYNONYM><LITERAL sense="1">beak</LITERAL><LITERAL sense="1">bill</LITERAL></SYNONYM>
    <GLOSS>the horny jaws of a bird</GLOSS>
    <ILR type="hypernym">part</ILR><ILR type="part_holonym">bird</ILR>
  </SYNSET>
  <SYNSET>
    <ID>feather</ID><POS>n</POS><COUNT>5</COUNT>
    <SYNONYM><LITERAL sense="1">feather</LITERAL><LITERAL sense="1">plume</LITERAL></SYNONYM>
    <GLOSS>a light growth from a bird's skin</GLOSS>
    <ILR type="hypernym">part</ILR><ILR type="part_holonym">wing</ILR>
  </SYNSET>
  <SYNSET>
    <ID>talon</ID><POS>n</POS>
    <SYNONYM><LITERAL sense="1">talon</LITERAL></SYNONYM>
    <GLOSS>a hooked claw for seizing prey</GLOSS>
    <ILR type="hypernym">part</ILR><ILR type="part_holonym">raptor</ILR>
  </SYNSET>
  <SYNSET>
    <ID>parliament</ID><POS>n</POS>
    <SYNONYM><LITERAL sense="1">parliament</LITERAL></SYNONYM>
    <GLOSS>a group of owls</GLOSS>
    <ILR type="hypernym">entity</ILR>
  </SYNSET>
  <SYNSET>
    <ID>kite-toy</ID><POS>n</POS><COUNT>3</COUNT>
    <SYNONYM><LITERAL sense="1">kite</LITERAL></SYNONYM>
    <GLOSS>a light frame flown on a string</GLOSS>
    <ILR type="hypernym">entity</ILR>
  </SYNSET>
  <SYNSET>
    <ID>move</ID><POS>v</POS><COUNT>40</COUNT>
    <SYNONYM><LITERAL sense="1">move</LITERAL></SYNONYM>
    <GLOSS>change place</GLOSS>
  </SYNSET>
  <SYNSET>
    <ID>fly</ID><POS>v</POS><COUNT>15</COUNT>
    <SYNONYM><LITERAL sense="1">fly</LITERAL><LITERAL sense="1">wing</LITERAL></SYNONYM>
    <GLOSS>move through the air</GLOSS>
    <ILR type="hypernym">move</ILR>
  </SYNSET>
  <SYNSET>
    <ID>glide</ID><POS>v</POS>
    <SYNONYM><LITERAL sense="1">glide</LITERAL><LITERAL sense="1">soar</LITERAL></SYNONYM>
    <GLOSS>fly without beating the wings</GLOSS>
    <EXAMPLE>the kite glided over the hill</EXAMPLE>
    <ILR type="hypernym">fly</ILR>
  </SYNSET>
  <SYNSET>
    <ID>duck-verb</ID><POS>v</POS>
    <SYNONYM><LITERAL sense="1">duck</LITERAL></SYNONYM>
    <GLOSS>lower the head quickly</GLOSS>
    <ILR type="hypernym">move</ILR>
  </SYNSET>
  <SYNSET>
    <ID>call</ID><POS>v</POS><COUNT>25</COUNT>
    <SYNONYM><LITERAL sense="1">call</LITERAL></SYNONYM>
    <GLOSS>make a sound</GLOSS>
  </SYNSET>
  <SYNSET>
    <ID>hoot</ID><POS>v</POS><COUNT>1</COUNT>
    <SYNONYM><LITERAL sense="1">hoot</LITERAL></SYNONYM>
    <GLOSS>call as an owl does</GLOSS>
    <EXAMPLE>something hooted in the dark</EXAMPLE>
    <ILR type="hypernym">call</ILR>
  </SYNSET>
  <SYNSET>
    <ID>nocturnal</ID><POS>a</POS>
    <SYNONYM><LITERAL sense="1">nocturnal</LITERAL></SYNONYM>
    <GLOSS>active by night</GLOSS>
    <ILR type="near_antonym">diurnal</ILR>
  </SYNSET>
  <SYNSET>
    <ID>diurnal</ID><POS>a</POS>
    <SYNONYM><LITERAL sense="1">diurnal</LITERAL></SYNONYM>
    <GLOSS>active by day</GLOSS>
    <ILR type="near_antonym">nocturnal</ILR>
  </SYNSET>
</SYNSETS>
