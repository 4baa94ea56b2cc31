# Four kills 2 s apart, so that their recoveries overlap.
apiVersion: chaos-mesh.org/v1alpha1
kind: Workflow
metadata:
  name: phlox-mixed
spec:
  entry: all
  templates:
    - name: all
      templateType: Serial
      children: [broker, shard, edge, store]
    - name: broker
      templateType: PodChaos
      deadline: 2s
      podChaos:
        action: container-kill
        containerNames: [kafka]
        mode: one
        selector:
          labelSelectors:
            app.kubernetes.io/name: phlox
            app.kubernetes.io/instance: phlox
            app.kubernetes.io/component: kafka
    - name: shard
      templateType: PodChaos
      deadline: 2s
      podChaos:
        action: container-kill
        containerNames: [matching]
        mode: one
        selector:
          labelSelectors:
            app.kubernetes.io/name: phlox
            app.kubernetes.io/instance: phlox
            app.kubernetes.io/component: matching
    - name: edge
      templateType: PodChaos
      deadline: 2s
      podChaos:
        action: container-kill
        containerNames: [order-entry, market-data, router]
        mode: one
        selector:
          labelSelectors:
            app.kubernetes.io/name: phlox
            app.kubernetes.io/instance: phlox
          expressionSelectors:
            - key: app.kubernetes.io/component
              operator: In
              values: [order-entry, market-data, router]
    - name: store
      templateType: PodChaos
      deadline: 2s
      podChaos:
        action: container-kill
        containerNames: [risk, redis]
        mode: one
        selector:
          labelSelectors:
            app.kubernetes.io/name: phlox
            app.kubernetes.io/instance: phlox
          expressionSelectors:
            - key: app.kubernetes.io/component
              operator: In
              values: [risk, redis]
